package apkiln;

import static apkiln.Tool.call;

import java.nio.file.Path;
import java.util.List;

/** The Build Tools API since Kotlin 2.3.20. */
final class KotlinToolchain extends Kotlinc {
    private static final String COMPILATION = API + "jvm.operations.JvmCompilationOperation";
    private static final String SNAPSHOTTING = API + "jvm.operations.JvmClasspathSnapshottingOperation";
    private static final String INCREMENTAL = API + "jvm.JvmSnapshotBasedIncrementalCompilationConfiguration";

    private final Object jvm;
    private final Object inProcess;
    private final Object session;

    KotlinToolchain(Tool tool, Request request, Replies replies) throws ReflectiveOperationException {
        super(tool, request, replies);
        Object toolchains = call(tool.type(API + "KotlinToolchains"), "loadImplementation", tool.loader);
        jvm = call(toolchains, "getToolchain", tool.type(API + "jvm.JvmPlatformToolchain"));
        inProcess = call(toolchains, "createInProcessExecutionPolicy");
        session = call(toolchains, "createBuildSession");
    }

    @Override
    Object snapshot(Path jar, Object granularity) throws ReflectiveOperationException {
        Object operation = call(jvm, "classpathSnapshottingOperationBuilder", jar);
        call(operation, "set", tool.constant(SNAPSHOTTING, "GRANULARITY"), granularity);
        call(operation, "set", tool.constant(SNAPSHOTTING, "PARSE_INLINED_LOCAL_CLASSES"), true);
        return call(session, "executeOperation", call(operation, "build"));
    }

    @Override
    Object compile(List<String> arguments, Object logger) throws ReflectiveOperationException {
        Object operation = call(jvm, "jvmCompilationOperationBuilder", request.paths("sources"), request.path("output"));
        call(call(operation, "getCompilerArguments"), "applyArgumentStrings", arguments);
        if (request.has("caches")) {
            Object options = call(operation, "snapshotBasedIcConfigurationBuilder",
                    request.path("caches"), changes(), request.paths("snapshots"), usedOfSnapshots());
            // With these two, a compilation that fails changes nothing.
            call(options, "set", tool.constant(INCREMENTAL, "BACKUP_CLASSES"), true);
            call(options, "set", tool.constant(INCREMENTAL, "KEEP_IC_CACHES_IN_MEMORY"), true);
            call(operation, "set", tool.constant(COMPILATION, "INCREMENTAL_COMPILATION"), call(options, "build"));
        }
        return call(session, "executeOperation", call(operation, "build"), inProcess, logger);
    }

    @Override
    void finish() throws ReflectiveOperationException {
        call(session, "close");
    }
}
