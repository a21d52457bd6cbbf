package apkiln;

import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticListener;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** javac's view of the files. After a request that is {@code likely-again}, it stays open for one just like it. */
final class JavacFiles implements Closeable {
    private static final Kept<JavacFiles> KEPT = new Kept<>(4);

    final StandardJavaFileManager manager;
    private final List<Object> key;
    private DiagnosticListener<JavaFileObject> listener;
    private boolean isWorthKeeping;

    private JavacFiles(JavaCompiler compiler, Request request, List<Object> key) throws IOException {
        this.key = key;
        manager = compiler.getStandardFileManager(this::report, Locale.ROOT, StandardCharsets.UTF_8);
        manager.setLocationFromPaths(StandardLocation.CLASS_PATH, request.paths("class-path"));
        manager.setLocationFromPaths(StandardLocation.SOURCE_PATH, List.of());
        if (request.has("boot-class-path")) {
            manager.setLocationFromPaths(StandardLocation.PLATFORM_CLASS_PATH, request.paths("boot-class-path"));
        }
    }

    static JavacFiles open(JavaCompiler compiler, Request request, DiagnosticListener<JavaFileObject> listener)
            throws IOException {
        List<Path> jars = new ArrayList<>(request.paths("class-path"));
        jars.addAll(request.paths("boot-class-path"));
        List<Object> key = Kept.key(jars, request.all("arguments"));
        JavacFiles files = KEPT.take(key);
        if (files == null) {
            files = new JavacFiles(compiler, request, key);
        }
        files.listener = listener;
        files.isWorthKeeping = Kept.MAY_HOLD_FILES && request.has("likely-again");
        return files;
    }

    private void report(Diagnostic<? extends JavaFileObject> found) {
        // A manager says nothing twice.
        isWorthKeeping = false;
        listener.report(found);
    }

    @Override
    public void close() throws IOException {
        // It forgets the text of the sources.
        manager.flush();
        JavacFiles unwanted = isWorthKeeping ? KEPT.put(key, this) : this;
        try {
            if (unwanted != null) {
                unwanted.manager.close();
            }
        } catch (IOException gone) {
            // A JAR that has been removed since it was opened cannot be closed cleanly, which is no fault of this build.
        }
    }
}
