import com.google.devtools.ksp.processing.*;
import java.io.*;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Makes a Kotlin function, unless the option `act` tells it to throw. */
public class SymbolMaker implements SymbolProcessorProvider {
    @Override
    public SymbolProcessor create(SymbolProcessorEnvironment environment) {
        AtomicBoolean isDone = new AtomicBoolean();
        return resolver -> {
            if (environment.getOptions().get("act").equals("throw")) throw new IllegalStateException("on purpose");
            if (isDone.getAndSet(true)) return List.of();
            Dependencies none = new Dependencies(false);
            try (OutputStream file = environment.getCodeGenerator().createNewFile(none, "org.app", "Made", "kt")) {
                file.write("package org.app\nfun made() = 1".getBytes());
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            return List.of();
        };
    }
}
