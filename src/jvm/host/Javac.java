package apkiln;

import java.io.IOException;
import java.io.StringWriter;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.tools.Diagnostic;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.ToolProvider;

/** Runs javac, with annotation processors. */
final class Javac {
    private final Replies replies;
    private final Map<JavaFileObject, String> texts = new HashMap<>();
    private boolean hasReportedError;

    private Javac(Replies replies) {
        this.replies = replies;
    }

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        return new Javac(replies).compile(request);
    }

    private boolean compile(Request request) throws IOException, ReflectiveOperationException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        List<String> arguments = request.all("arguments");
        StringWriter printed = new StringWriter();
        // Processors are loaded afresh, since what one keeps in static fields must not reach the next build.
        try (JavacFiles files = JavacFiles.open(compiler, request, this::report);
                URLClassLoader loader = Tool.loader(request.paths("processor-path"), Javac.class.getClassLoader())) {
            Iterable<? extends JavaFileObject> sources =
                    files.manager.getJavaFileObjects(request.paths("sources").toArray(new Path[0]));
            JavaCompiler.CompilationTask task;
            try {
                task = compiler.getTask(printed, files.manager, this::report, arguments, null, sources);
            } catch (IllegalArgumentException badArgument) {
                return fail(badArgument.getMessage().replaceFirst("^error: ", ""));
            }
            task.setLocale(Locale.ROOT);
            task.setProcessors(NamedProcessor.all(loader, arguments));
            Thread.currentThread().setContextClassLoader(loader);
            return task.call() || !hasReportedError && fail("javac failed\n" + printed);
        } catch (RuntimeException thrown) {
            if (!(thrown.getCause() instanceof NamedProcessor.Failure)) {
                throw thrown;
            }
            replies.crash(thrown.getCause().getMessage(), thrown);
            return false;
        }
    }

    private boolean fail(String text) {
        replies.message(Replies.Severity.ERROR, Replies.Place.NOWHERE, text);
        return false;
    }

    private void report(Diagnostic<? extends JavaFileObject> found) {
        Diagnostic.Kind kind = found.getKind();
        if (kind != Diagnostic.Kind.NOTE && kind != Diagnostic.Kind.OTHER) {
            boolean isError = kind == Diagnostic.Kind.ERROR;
            hasReportedError |= isError;
            Replies.Severity severity = isError ? Replies.Severity.ERROR : Replies.Severity.WARNING;
            replies.message(severity, place(found), found.getMessage(Locale.ROOT));
        }
    }

    /** Where javac would put its caret. Its own columns take a tab for eight. */
    private Replies.Place place(Diagnostic<? extends JavaFileObject> found) {
        JavaFileObject source = found.getSource();
        if (source == null) {
            return Replies.Place.NOWHERE;
        }
        int position = (int) found.getPosition();
        if (position < 0) {
            return new Replies.Place(source.getName(), 0, 0);
        }
        String text = texts.computeIfAbsent(source, Javac::text);
        int previousEnd = Math.max(text.lastIndexOf('\n', position - 1), text.lastIndexOf('\r', position - 1));
        return new Replies.Place(source.getName(), (int) found.getLineNumber(), position - previousEnd);
    }

    private static String text(JavaFileObject source) {
        try {
            return source.getCharContent(true).toString();
        } catch (IOException gone) {
            return "";
        }
    }
}
