package apkiln;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Supplier;
import javax.annotation.processing.Completion;
import javax.annotation.processing.ProcessingEnvironment;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.TypeElement;

/** An annotation processor whose exceptions bear its name. */
final class NamedProcessor implements Processor {
    /** The message names the processor, and the cause is what it threw. */
    static final class Failure extends RuntimeException {
        private static final long serialVersionUID = 1;

        Failure(Processor processor, Throwable cause) {
            super("the annotation processor `" + processor.getClass().getName() + "`", cause);
        }
    }

    private final Processor inner;

    private NamedProcessor(Processor inner) {
        this.inner = inner;
    }

    /** Those that javac's arguments name, or else all that the loader offers. */
    static List<Processor> all(ClassLoader loader, List<String> arguments) throws ReflectiveOperationException {
        List<Processor> all = new ArrayList<>();
        int flag = arguments.indexOf("-processor");
        if (flag < 0) {
            ServiceLoader.load(Processor.class, loader).forEach(found -> all.add(new NamedProcessor(found)));
            return all;
        }
        for (String name : arguments.get(flag + 1).split(",")) {
            all.add(new NamedProcessor((Processor) loader.loadClass(name).getConstructor().newInstance()));
        }
        return all;
    }

    private <T> T named(Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error thrown) {
            throw new Failure(inner, thrown);
        }
    }

    @Override
    public void init(ProcessingEnvironment environment) {
        named(() -> {
            inner.init(environment);
            return null;
        });
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
        return named(() -> inner.process(annotations, round));
    }

    @Override
    public Set<String> getSupportedOptions() {
        return named(inner::getSupportedOptions);
    }

    @Override
    public Set<String> getSupportedAnnotationTypes() {
        return named(inner::getSupportedAnnotationTypes);
    }

    /** javac would only warn of an older one, and give this class's name for the processor's. */
    @Override
    public SourceVersion getSupportedSourceVersion() {
        return SourceVersion.latestSupported();
    }

    @Override
    public Iterable<? extends Completion> getCompletions(
            Element element, AnnotationMirror annotation, ExecutableElement member, String text) {
        return inner.getCompletions(element, annotation, member, text);
    }
}
