package apkiln;

import static apkiln.Tool.call;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Runs D8, R8 or another tool of their JAR. */
final class Dexer {
    private static final String PACKAGE = "com.android.tools.r8.";
    private static final String GLOBALS_CONSUMER = PACKAGE + "GlobalSyntheticsConsumer";
    private static final String VERBOSE_NAMES = "setEnableVerboseSyntheticNames";
    private static final Kept<Object> PROVIDERS = new Kept<>(400);

    private final Replies replies;
    private final AtomicBoolean hasReportedError = new AtomicBoolean();

    private Dexer(Replies replies) {
        this.replies = replies;
    }

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        Tool tool = Tool.in(request.paths("tool"));
        if (!tool.has(PACKAGE + request.tool)) {
            replies.message(Replies.Severity.ERROR, Replies.Place.NOWHERE, "this JAR has no " + request.tool);
            return false;
        }
        Dexer dexer = new Dexer(replies);
        try {
            call(tool.type(PACKAGE + request.tool), "run", dexer.command(tool, request));
            return true;
        } catch (InvocationTargetException failure) {
            if (dexer.hasReportedError.get()) {
                return false;
            }
            throw failure;
        }
    }

    private Object command(Tool tool, Request request) throws IOException, ReflectiveOperationException {
        List<String> arguments = new ArrayList<>(request.all("arguments"));
        if (request.has("jdk-as-library")) {
            arguments.addAll(List.of("--lib", System.getProperty("java.home")));
        }
        Object origin = call(tool.type(PACKAGE + "origin.Origin"), "root");
        Object handler = tool.implement(PACKAGE + "DiagnosticsHandler", this::report);
        Class<?> command = tool.type(PACKAGE + request.tool + "Command");
        Object builder = call(command, "parse", arguments.toArray(new String[0]), origin, handler);
        // Otherwise D8 calls its helpers `A$0`, `A$1` and so on, which say nothing in a stack trace.
        if (!request.tool.equals("R8") && Tool.offers(builder, VERBOSE_NAMES)) {
            call(builder, VERBOSE_NAMES, true);
        }
        for (Path jar : request.paths("library")) {
            call(builder, "addLibraryResourceProvider", classesIn(jar, tool));
        }
        for (Path jar : request.paths("class-path")) {
            call(builder, "addClasspathResourceProvider", classesIn(jar, tool));
        }
        // Of a JAR among its arguments, R8 would take the resources and the rules too.
        for (Path jar : request.paths("classes")) {
            Object classes = call(tool.type(PACKAGE + "ArchiveProgramResourceProvider"), "fromArchive", jar);
            call(builder, "addProgramResourceProvider", classes);
        }
        // Global synthetics, such as the superclass of all records, came to the API long before the flags.
        if (tool.has(GLOBALS_CONSUMER)) {
            for (Path file : request.paths("globals-output")) {
                call(builder, "setGlobalSyntheticsConsumer", tool.implement(GLOBALS_CONSUMER, saveTo(file)));
            }
            if (request.has("globals")) {
                call(builder, "addGlobalSyntheticsFiles", request.paths("globals"));
            }
        }
        return call(builder, "build");
    }

    private static Object classesIn(Path jar, Tool tool) throws IOException, ReflectiveOperationException {
        List<Object> key = Kept.key(List.of(jar), tool);
        Object kept = PROVIDERS.get(key);
        if (kept != null) {
            return kept;
        }
        Object archive = tool.create(PACKAGE + "ArchiveClassFileProvider", jar);
        if (!Kept.MAY_HOLD_FILES) {
            return archive;
        }
        // It is never told that a run has finished, or it would close its file under another. The collector does that.
        Tool.Listener reader = (method, arguments) -> method.equals("getClassDescriptors")
                ? call(archive, method)
                : method.equals("getProgramResource") ? call(archive, method, arguments) : null;
        Object provider = tool.implement(PACKAGE + "ClassFileResourceProvider", reader);
        PROVIDERS.put(key, provider);
        return provider;
    }

    private static Tool.Listener saveTo(Path file) {
        return (method, arguments) -> {
            if (method.equals("accept")) {
                Object data = arguments[0];
                Files.write(file, (byte[]) (data instanceof byte[] ? data : call(data, "copyByteData")));
            }
            return null;
        };
    }

    /** Only a message about a file of rules has one. */
    private static int line(Object diagnostic) throws ReflectiveOperationException {
        Object position = call(diagnostic, "getPosition");
        if (position != null && Tool.offers(position, "getStart")) {
            position = call(position, "getStart");
        }
        return position != null && Tool.offers(position, "getLine") ? (Integer) call(position, "getLine") : 0;
    }

    private Object report(String method, Object[] arguments) throws ReflectiveOperationException {
        if (method.equals("modifyDiagnosticsLevel")) {
            return arguments[0];
        }
        boolean isError = method.equals("error");
        if (isError || method.equals("warning")) {
            hasReportedError.compareAndSet(false, isError);
            Object origin = call(arguments[0], "getOrigin");
            replies.message(
                    isError ? Replies.Severity.ERROR : Replies.Severity.WARNING,
                    new Replies.Place(origin == null ? "" : origin.toString(), line(arguments[0]), 0),
                    String.valueOf(call(arguments[0], "getDiagnosticMessage")));
        }
        return null;
    }
}
