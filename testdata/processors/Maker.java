import java.io.*;
import java.nio.file.*;
import java.util.Set;
import javax.annotation.processing.*;
import javax.lang.model.element.TypeElement;
import javax.tools.*;

/** Makes a class, a resource and a schema, unless the option `act` tells it to misbehave. */
@SupportedAnnotationTypes("*")
@SupportedOptions({"act", "room.schemaLocation"})
public class Maker extends AbstractProcessor {
    private boolean isDone;

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        if (isDone) return false;
        isDone = true;
        switch (String.valueOf(processingEnv.getOptions().get("act"))) {
            case "throw" -> throw new IllegalStateException("on purpose");
            case "exit" -> System.exit(3);
            case "hang" -> new java.util.concurrent.Semaphore(0).acquireUninterruptibly();
            case "object" -> processingEnv.getMessager()
                    .printMessage(Diagnostic.Kind.ERROR, "I object", round.getRootElements().iterator().next());
            default -> {}
        }
        Filer filer = processingEnv.getFiler();
        try (Writer source = filer.createSourceFile("org.app.Made").openWriter();
                Writer resource = filer.createResource(StandardLocation.CLASS_OUTPUT, "", "made.txt").openWriter()) {
            source.write("package org.app; class Made {}");
            resource.write("made");
            Path schemas = Files.createDirectories(Path.of(processingEnv.getOptions().get("room.schemaLocation")));
            Files.writeString(schemas.resolve("1.json"), "{}");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return false;
    }
}
