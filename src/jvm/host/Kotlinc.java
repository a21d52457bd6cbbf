package apkiln;

import static apkiln.Tool.call;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Runs Kotlin's compiler through its Build Tools API. */
final class Kotlinc {
    private static final String API = "org.jetbrains.kotlin.buildtools.api.";
    /** The API gives a message and its place as one string. */
    private static final Pattern LOCATED = Pattern.compile("(file:\\S+?):(\\d+):(\\d+) (.*)", Pattern.DOTALL);

    private final Tool tool;
    private final Request request;
    private final Replies replies;

    private Kotlinc(Tool tool, Request request, Replies replies) {
        this.tool = tool;
        this.request = request;
        this.replies = replies;
    }

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        Tool tool = Tool.in(request.paths("tool"));
        Kotlinc kotlinc = new Kotlinc(tool, request, replies);
        Object logger = tool.implement(API + "KotlinLogger", kotlinc::log);
        List<String> arguments = new ArrayList<>(request.all("arguments"));
        arguments.addAll(List.of("-classpath", String.join(File.pathSeparator, request.all("class-path"))));
        // A compiler remembers JARs by their paths until a compilation ends, and then forgets them for all threads.
        synchronized (tool) {
            boolean hasOperations = tool.has(API + "jvm.operations.JvmCompilationOperation$Builder");
            Object result = hasOperations ? kotlinc.asOperation(arguments, logger) : kotlinc.byService(arguments, logger);
            return result.toString().equals("COMPILATION_SUCCESS");
        }
    }

    /** The way since Kotlin 2.3.20. */
    private Object asOperation(List<String> arguments, Object logger) throws ReflectiveOperationException {
        Object toolchains = call(tool.type(API + "KotlinToolchains"), "loadImplementation", tool.loader);
        Object jvm = call(toolchains, "getToolchain", tool.type(API + "jvm.JvmPlatformToolchain"));
        Path output = Path.of(request.one("output"));
        Object operation = call(jvm, "jvmCompilationOperationBuilder", request.paths("sources"), output);
        call(call(operation, "getCompilerArguments"), "applyArgumentStrings", arguments);
        Object policy = call(toolchains, "createInProcessExecutionPolicy");
        Object session = call(toolchains, "createBuildSession");
        try {
            return call(session, "executeOperation", call(operation, "build"), policy, logger);
        } finally {
            call(session, "close");
        }
    }

    private Object byService(List<String> arguments, Object logger) throws ReflectiveOperationException {
        Object service = call(tool.type(API + "CompilationService"), "loadImplementation", tool.loader);
        Object project = tool.create(API + "ProjectId$ProjectUUID", UUID.randomUUID());
        Object strategy = call(call(service, "makeCompilerExecutionStrategyConfiguration"), "useInProcessStrategy");
        Object configuration = call(call(service, "makeJvmCompilationConfiguration"), "useLogger", logger);
        List<File> sources = request.all("sources").stream().map(File::new).collect(Collectors.toList());
        arguments.addAll(List.of("-d", request.one("output")));
        try {
            return call(service, "compileJvm", project, strategy, configuration, sources, arguments);
        } finally {
            call(service, "finishProjectCompilation", project);
        }
    }

    private Object log(String method, Object[] arguments) {
        if (method.equals("error") || method.equals("warn")) {
            Replies.Severity severity = method.equals("error") ? Replies.Severity.ERROR : Replies.Severity.WARNING;
            String text = String.valueOf(arguments[0]).replaceFirst("^[ew]: ", "");
            Matcher located = LOCATED.matcher(text);
            if (located.matches()) {
                String file = Path.of(URI.create(located.group(1))).toString();
                int line = Integer.parseInt(located.group(2));
                int column = Integer.parseInt(located.group(3));
                replies.message(severity, new Replies.Place(file, line, column), located.group(4));
            } else {
                replies.message(severity, Replies.Place.NOWHERE, text);
            }
        }
        return method.equals("isDebugEnabled") ? false : null;
    }
}
