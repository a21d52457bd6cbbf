package apkiln;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs Kotlin's compiler through its Build Tools API, of which there are two generations.
 *
 * <p>A request with {@code caches} is compiled incrementally. Each of its {@code snapshots} describes one of the JARs
 * in {@code followed}, and is made if it does not exist.
 */
abstract class Kotlinc {
    static final String API = "org.jetbrains.kotlin.buildtools.api.";
    /** The API gives a message and its place as one string. */
    private static final Pattern LOCATED = Pattern.compile("(file:\\S+?):(\\d+):(\\d+) (.*)", Pattern.DOTALL);
    /** kapt passes on what javac prints, which ends in a line of the stub and a caret. */
    private static final Pattern FROM_JAVAC =
            Pattern.compile("(.+?\\.(?:kt|java)):(\\d+): \\w+: (?s:(.*?))(?:\\R.*\\R *\\^\\s*)?");
    private static final String KAPT_OPTIONS = "plugin:org.jetbrains.kotlin.kapt3:apoptions=";
    private static final String ITERATION = "compile iteration: ";

    final Tool tool;
    final Request request;
    private final Replies replies;

    Kotlinc(Tool tool, Request request, Replies replies) {
        this.tool = tool;
        this.request = request;
        this.replies = replies;
    }

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        Tool tool = Tool.in(request.paths("tool"));
        // A compiler remembers JARs by their paths until a compilation ends, and then forgets them for all threads.
        synchronized (tool) {
            Kotlinc kotlinc = tool.has(API + "jvm.operations.JvmCompilationOperation$Builder")
                    ? new KotlinToolchain(tool, request, replies)
                    : new KotlinService(tool, request, replies);
            try {
                return kotlinc.compile();
            } finally {
                kotlinc.finish();
            }
        }
    }

    /** Gives the API's {@code ClasspathEntrySnapshot}. */
    abstract Object snapshot(Path jar, Object granularity) throws ReflectiveOperationException;

    /** Gives the API's {@code CompilationResult}. */
    abstract Object compile(List<String> arguments, Object logger) throws ReflectiveOperationException;

    abstract void finish() throws ReflectiveOperationException;

    private boolean compile() throws IOException, ReflectiveOperationException {
        List<Path> jars = request.paths("followed");
        List<Path> snapshots = request.paths("snapshots");
        for (int index = 0; index < jars.size(); index++) {
            if (!Files.exists(snapshots.get(index))) {
                Object granularity = tool.constant(API + "jvm.ClassSnapshotGranularity", "CLASS_MEMBER_LEVEL");
                Path draft = snapshots.get(index).resolveSibling("draft");
                Tool.call(snapshot(jars.get(index), granularity), "saveSnapshot", draft.toFile());
                Files.move(draft, snapshots.get(index), StandardCopyOption.ATOMIC_MOVE);
            }
        }
        List<String> arguments = new ArrayList<>(request.all("arguments"));
        if (request.has("kapt-options")) {
            arguments.addAll(List.of("-P", KAPT_OPTIONS + encode(request.all("kapt-options"))));
        }
        arguments.addAll(List.of("-classpath", String.join(File.pathSeparator, request.all("class-path"))));
        return compile(arguments, tool.implement(API + "KotlinLogger", this::log)).toString().equals("COMPILATION_SUCCESS");
    }

    /** Names and values in turn, as kapt takes a map. */
    private static String encode(List<String> namesAndValues) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeInt(namesAndValues.size() / 2);
            for (String text : namesAndValues) {
                out.writeUTF(text);
            }
        }
        return Base64.getEncoder().encodeToString(bytes.toByteArray());
    }

    final Object changes() throws ReflectiveOperationException {
        return request.has("resumes")
                ? tool.create(API + "SourcesChanges$Known", request.files("modified"), request.files("removed"))
                : tool.constant(API + "SourcesChanges$Unknown", "INSTANCE");
    }

    /** Where the compiler notes what it has used of the snapshots. */
    final Path usedOfSnapshots() {
        return request.path("caches").resolve("shrunk-classpath-snapshot.bin");
    }

    private Object log(String method, Object[] arguments) {
        if (method.equals("isDebugEnabled")) {
            // Only at that level does the compiler say which files it takes up.
            return request.has("resumes");
        }
        String text = String.valueOf(arguments[0]);
        if (method.equals("error") || method.equals("warn")) {
            Replies.Severity severity = method.equals("error") ? Replies.Severity.ERROR : Replies.Severity.WARNING;
            report(severity, text.replaceFirst("^[ew]: ", ""));
        } else if (text.contains(ITERATION)) {
            for (String file : text.substring(text.indexOf(ITERATION) + ITERATION.length()).split(", ")) {
                replies.compiled(file);
            }
        }
        return null;
    }

    private void report(Replies.Severity severity, String text) {
        Matcher located = LOCATED.matcher(text);
        Matcher fromJavac = FROM_JAVAC.matcher(text);
        if (located.matches()) {
            String file = Path.of(URI.create(located.group(1))).toString();
            int line = Integer.parseInt(located.group(2));
            int column = Integer.parseInt(located.group(3));
            replies.message(severity, new Replies.Place(file, line, column), located.group(4));
        } else if (fromJavac.matches()) {
            int line = Integer.parseInt(fromJavac.group(2));
            replies.message(severity, new Replies.Place(fromJavac.group(1), line, 0), fromJavac.group(3));
        } else {
            replies.message(severity, Replies.Place.NOWHERE, text);
        }
    }
}
