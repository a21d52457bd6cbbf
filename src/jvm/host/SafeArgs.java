package apkiln;

import static apkiln.Tool.call;

import java.io.File;
import java.io.IOException;
import java.util.List;

/** Runs the generator of Navigation's Safe Args on each of a module's graphs. */
final class SafeArgs {
    private static final String FACTORY = "androidx.navigation.safe.args.generator.NavSafeArgsGeneratorKt";
    private static final boolean USES_ANDROIDX = true;

    private SafeArgs() {}

    static boolean run(Request request, Replies replies) throws IOException, ReflectiveOperationException {
        Class<?> factory = Tool.in(request.paths("tool")).type(FACTORY);
        File output = new File(request.one("output"));
        boolean writesKotlin = !request.all("kotlin").isEmpty();
        boolean succeeded = true;
        for (String graph : request.all("graphs")) {
            Object generator = call(factory, "SafeArgsGenerator", request.one("namespace"),
                    request.one("application-id"), new File(graph), output, USES_ANDROIDX, writesKotlin);
            for (Object error : (List<?>) call(call(generator, "generate"), "getErrors")) {
                // Its column is that of the end of the tag, which would mislead.
                Replies.Place place = new Replies.Place(graph, (Integer) call(error, "getLine"), 0);
                replies.message(Replies.Severity.ERROR, place, (String) call(error, "getMessage"));
                succeeded = false;
            }
        }
        return succeeded;
    }
}
