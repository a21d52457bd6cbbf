package apkiln;

import static apkiln.Tool.call;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;

/** Runs KSP 2. The lists of a request are named after the properties of its configuration. */
final class Ksp {
    private static final String PACKAGE = "com.google.devtools.ksp.";
    private static final String PROVIDER = PACKAGE + "processing.SymbolProcessorProvider";
    private static final List<String> TEXTS = List.of("ModuleName", "JvmTarget", "LanguageVersion", "ApiVersion");
    private static final List<String> PATHS =
            List.of("SourceRoots", "JavaSourceRoots", "Libraries", "ModifiedSources", "RemovedSources");
    private static final List<String> FOLDERS = List.of("ProjectBaseDir", "OutputBaseDir", "CachesDir",
            "ClassOutputDir", "KotlinOutputDir", "JavaOutputDir", "ResourceOutputDir");

    private final Tool tool;
    private final Request request;
    private final Replies replies;
    /** The provider of the processor that threw, if one did. */
    private String culprit;

    private Ksp(Tool tool, Request request, Replies replies) {
        this.tool = tool;
        this.request = request;
        this.replies = replies;
    }

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        Tool tool = Tool.in(request.paths("tool"));
        // Like the compiler, it keeps an environment that all threads share.
        synchronized (tool) {
            return new Ksp(tool, request, replies).process();
        }
    }

    private boolean process() throws IOException, ReflectiveOperationException {
        try (URLClassLoader loader = Tool.loader(request.paths("processor-path"), tool.loader)) {
            List<Object> providers = new ArrayList<>();
            for (Object provider : ServiceLoader.load(tool.type(PROVIDER), loader)) {
                providers.add(blaming(provider.getClass().getName(), PROVIDER, provider));
            }
            Object logger = tool.implement(PACKAGE + "processing.KSPLogger", this::log);
            Object run = tool.create(PACKAGE + "impl.KotlinSymbolProcessing", configuration(), providers, logger);
            return call(run, "execute").toString().equals("OK");
        } catch (InvocationTargetException thrown) {
            replies.crash(culprit == null ? "KSP" : "the processor `" + culprit + "`", thrown);
            return false;
        }
    }

    private Object configuration() throws ReflectiveOperationException {
        Object builder = tool.create(PACKAGE + "processing.KSPJvmConfig$Builder");
        for (String name : TEXTS) {
            call(builder, "set" + name, request.one(name));
        }
        for (String name : FOLDERS) {
            call(builder, "set" + name, new File(request.one(name)));
        }
        for (String name : PATHS) {
            call(builder, "set" + name, request.files(name));
        }
        Map<String, String> options = new LinkedHashMap<>();
        List<String> namesAndValues = request.all("ProcessorOptions");
        for (int index = 0; index < namesAndValues.size(); index += 2) {
            options.put(namesAndValues.get(index), namesAndValues.get(index + 1));
        }
        call(builder, "setProcessorOptions", options);
        call(builder, "setIncremental", true);
        call(builder, "setMapAnnotationArgumentsInJava", true);
        call(builder, "setJdkHome", new File(System.getProperty("java.home")));
        return call(builder, "build");
    }

    /** A provider, or the processor that it creates, whose exceptions are put down to {@code name}. */
    private Object blaming(String name, String type, Object inner) throws ClassNotFoundException {
        return tool.implement(type, (method, arguments) -> {
            try {
                if (method.equals("process") && request.has("replaces-ksp-1")) {
                    arguments[0] = asInKsp1(arguments[0]);
                }
                Object result = call(inner, method, arguments == null ? new Object[0] : arguments);
                return method.equals("create") ? blaming(name, PACKAGE + "processing.SymbolProcessor", result) : result;
            } catch (InvocationTargetException thrown) {
                culprit = name;
                throw thrown;
            }
        });
    }

    /** KSP 2 calls {@code Unit} void, and that stops Room before 2.7 at any suspending function that returns nothing. */
    private Object asInKsp1(Object resolver) throws ClassNotFoundException {
        InvocationHandler handler = (proxy, method, arguments) -> {
            try {
                Object result = method.invoke(resolver, arguments);
                return method.getName().equals("mapToJvmSignature") && "V".equals(result) ? "Lkotlin/Unit;" : result;
            } catch (InvocationTargetException thrown) {
                throw thrown.getCause();
            }
        };
        return Proxy.newProxyInstance(tool.loader, new Class<?>[] {tool.type(PACKAGE + "processing.Resolver")}, handler);
    }

    private Object log(String method, Object[] arguments) throws ReflectiveOperationException {
        if (method.equals("exception")) {
            replies.crash("a processor", (Throwable) arguments[0]);
        } else if (method.equals("error") || method.equals("warn")) {
            Replies.Severity severity = method.equals("error") ? Replies.Severity.ERROR : Replies.Severity.WARNING;
            replies.message(severity, place(arguments[1]), String.valueOf(arguments[0]));
        }
        return null;
    }

    private Replies.Place place(Object node) throws ReflectiveOperationException {
        Object location = node == null ? null : call(node, "getLocation");
        if (!tool.type(PACKAGE + "symbol.FileLocation").isInstance(location)) {
            return Replies.Place.NOWHERE;
        }
        return new Replies.Place((String) call(location, "getFilePath"), (Integer) call(location, "getLineNumber"), 0);
    }
}
