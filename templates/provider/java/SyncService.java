package {{id}};

import android.accounts.Account;
import android.app.Service;
import android.content.AbstractThreadedSyncAdapter;
import android.content.ContentProviderClient;
import android.content.Intent;
import android.content.SyncResult;
import android.os.Bundle;
import android.os.IBinder;
import android.util.Log;

/** Android binds to this when it is time to sync the notes. */
public class SyncService extends Service {
    private AbstractThreadedSyncAdapter adapter;

    @Override
    public void onCreate() {
        adapter = new AbstractThreadedSyncAdapter(getApplicationContext(), true) {
            @Override
            public void onPerformSync(
                    Account account, Bundle extras, String authority, ContentProviderClient notes, SyncResult result) {
                // Exchange the notes with your server here. This runs on a thread of its own.
                Log.i("SyncService", "Syncing " + authority);
            }
        };
    }

    @Override
    public IBinder onBind(Intent intent) {
        return adapter.getSyncAdapterBinder();
    }
}
