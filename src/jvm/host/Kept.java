package apkiln;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What was made of some JARs, kept for later builds. Listing a platform's takes longer than compiling one class. */
final class Kept<T> {
    /** Windows lets nobody replace or remove a file that is open. */
    static final boolean MAY_HOLD_FILES = File.separatorChar == '/';

    private final int most;
    /** The least recently used comes first. */
    private final Map<List<Object>, T> values = new LinkedHashMap<>(16, 1, true);

    Kept(int most) {
        this.most = most;
    }

    /** It changes with {@code more}, and with any of the JARs. A folder counts by its path alone. */
    static List<Object> key(List<Path> jars, Object... more) throws IOException {
        List<Object> key = new ArrayList<>(List.of(more));
        for (Path jar : jars) {
            key.add(jar);
            if (Files.isRegularFile(jar)) {
                key.addAll(List.of(Files.size(jar), Files.getLastModifiedTime(jar)));
            }
        }
        return key;
    }

    synchronized T get(List<Object> key) {
        return values.get(key);
    }

    /** For a value that only one thread may use at a time. */
    synchronized T take(List<Object> key) {
        return values.remove(key);
    }

    /** Gives the value that has had to make room, if any has. */
    synchronized T put(List<Object> key, T value) {
        T replaced = values.put(key, value);
        return values.size() > most ? values.remove(values.keySet().iterator().next()) : replaced;
    }
}
