package apkiln;

import static apkiln.Tool.call;

import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/** The Build Tools API before Kotlin 2.3.20. */
final class KotlinService extends Kotlinc {
    private final Object service;
    private final Object project;

    KotlinService(Tool tool, Request request, Replies replies) throws ReflectiveOperationException {
        super(tool, request, replies);
        service = call(tool.type(API + "CompilationService"), "loadImplementation", tool.loader);
        project = tool.create(API + "ProjectId$ProjectUUID", UUID.randomUUID());
    }

    @Override
    Object snapshot(Path jar, Object granularity) throws ReflectiveOperationException {
        boolean readsInlinedClasses = true;
        return call(service, "calculateClasspathSnapshot", jar.toFile(), granularity, readsInlinedClasses);
    }

    @Override
    Object compile(List<String> arguments, Object logger) throws ReflectiveOperationException {
        Object strategy = call(call(service, "makeCompilerExecutionStrategyConfiguration"), "useInProcessStrategy");
        Object configuration = call(call(service, "makeJvmCompilationConfiguration"), "useLogger", logger);
        if (request.has("caches")) {
            // Before Kotlin 2.2, an incremental compilation overlooks the Java files among its sources.
            request.all("sources").stream().filter(file -> file.endsWith(".java")).forEach(arguments::add);
            Object options = call(configuration, "makeClasspathSnapshotBasedIncrementalCompilationConfiguration");
            // With these two, a compilation that fails changes nothing.
            call(options, "usePreciseCompilationResultsBackup", true);
            call(options, "keepIncrementalCompilationCachesInMemory", true);
            call(options, "usePreciseJavaTracking", false);
            String type = API + "jvm.ClasspathSnapshotBasedIncrementalCompilationApproachParameters";
            Object snapshots = tool.create(type, request.files("snapshots"), usedOfSnapshots().toFile());
            call(configuration, "useIncrementalCompilation", request.path("caches").toFile(), changes(), snapshots, options);
        }
        arguments.addAll(List.of("-d", request.one("output")));
        return call(service, "compileJvm", project, strategy, configuration, request.files("sources"), arguments);
    }

    @Override
    void finish() throws ReflectiveOperationException {
        call(service, "finishProjectCompilation", project);
    }
}
