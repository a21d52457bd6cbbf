package {{id}};

import android.content.ContentProvider;
import android.content.ContentUris;
import android.content.ContentValues;
import android.database.Cursor;
import android.database.sqlite.SQLiteDatabase;
import android.database.sqlite.SQLiteOpenHelper;
import android.database.sqlite.SQLiteQueryBuilder;
import android.net.Uri;
import java.util.List;

/** Serves {@code /notes} and {@code /notes/ID}. Android checks the manifest's permissions before any call. */
public class NotesProvider extends ContentProvider {
    private static final String TABLE = "notes";

    private SQLiteOpenHelper database;

    @Override
    public boolean onCreate() {
        database = new SQLiteOpenHelper(getContext(), "notes.db", null, 1) {
            @Override
            public void onCreate(SQLiteDatabase db) {
                db.execSQL("CREATE TABLE notes (_id INTEGER PRIMARY KEY, text TEXT NOT NULL)");
            }

            @Override
            public void onUpgrade(SQLiteDatabase db, int from, int to) {}
        };
        return true;
    }

    @Override
    public String getType(Uri uri) {
        String kind = uri.getPathSegments().size() > 1 ? "item" : "dir";
        return "vnd.android.cursor." + kind + "/vnd.{{id}}.note";
    }

    @Override
    public Cursor query(Uri uri, String[] columns, String selection, String[] arguments, String order) {
        SQLiteQueryBuilder query = new SQLiteQueryBuilder();
        query.setTables(TABLE);
        query.setStrict(true);
        SQLiteDatabase db = database.getReadableDatabase();
        Cursor cursor = query.query(db, columns, where(uri, selection), arguments, null, null, order);
        cursor.setNotificationUri(getContext().getContentResolver(), uri);
        return cursor;
    }

    @Override
    public Uri insert(Uri uri, ContentValues values) {
        if (!("/" + TABLE).equals(uri.getPath())) {
            throw new IllegalArgumentException("Cannot insert at " + uri);
        }
        long id = database.getWritableDatabase().insertOrThrow(TABLE, null, values);
        changed(uri, 1);
        return ContentUris.withAppendedId(uri, id);
    }

    @Override
    public int update(Uri uri, ContentValues values, String selection, String[] arguments) {
        return changed(uri, database.getWritableDatabase().update(TABLE, values, where(uri, selection), arguments));
    }

    @Override
    public int delete(Uri uri, String selection, String[] arguments) {
        return changed(uri, database.getWritableDatabase().delete(TABLE, where(uri, selection), arguments));
    }

    /** The caller's selection, narrowed to the note that the URI names, if it names one. */
    private static String where(Uri uri, String selection) {
        List<String> path = uri.getPathSegments();
        if (path.isEmpty() || path.size() > 2 || !path.get(0).equals(TABLE)) {
            throw new IllegalArgumentException("No notes at " + uri);
        }
        String rows = path.size() == 2 ? "_id = " + ContentUris.parseId(uri) : "1";
        return selection == null || selection.isEmpty() ? rows : rows + " AND (" + selection + ")";
    }

    private int changed(Uri uri, int count) {
        if (count > 0) {
            getContext().getContentResolver().notifyChange(uri, null);
        }
        return count;
    }
}
