package apkiln;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The classes of one version of a compiler, in a loader of their own that stays warm between builds.
 *
 * <p>They are called by reflection, so that the host compiles with only a JDK and serves any version.
 */
final class Tool {
    /** What a listener does when one of its methods is called. */
    interface Listener {
        Object called(String method, Object[] arguments) throws Exception;
    }

    private static final Kept<Tool> KEPT = new Kept<>(6);

    final ClassLoader loader;

    private Tool(ClassLoader loader) {
        this.loader = loader;
    }

    /** The tool in these JARs, which also becomes the place where this thread looks for services. */
    static synchronized Tool in(List<Path> jars) throws IOException {
        List<Object> key = Kept.key(jars);
        Tool tool = KEPT.get(key);
        if (tool == null) {
            tool = new Tool(loader(jars, ClassLoader.getPlatformClassLoader()));
            KEPT.put(key, tool);
        }
        Thread.currentThread().setContextClassLoader(tool.loader);
        return tool;
    }

    static URLClassLoader loader(List<Path> jars, ClassLoader parent) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars) {
            urls.add(jar.toUri().toURL());
        }
        return new URLClassLoader(urls.toArray(new URL[0]), parent);
    }

    Class<?> type(String name) throws ClassNotFoundException {
        return loader.loadClass(name);
    }

    /** The value of a public static field. */
    Object constant(String type, String name) throws ReflectiveOperationException {
        return type(type).getField(name).get(null);
    }

    boolean has(String type) {
        return loader.getResource(type.replace('.', '/') + ".class") != null;
    }

    /** An object that implements the interface of this name. */
    Object implement(String type, Listener listener) throws ClassNotFoundException {
        InvocationHandler handler = (proxy, method, arguments) -> {
            switch (method.getName()) {
                case "equals":
                    return proxy == arguments[0];
                case "hashCode":
                    return System.identityHashCode(proxy);
                case "toString":
                    return type;
                default:
                    return listener.called(method.getName(), arguments);
            }
        };
        return Proxy.newProxyInstance(loader, new Class<?>[] {type(type)}, handler);
    }

    /** Calls the public constructor that takes these arguments. */
    Object create(String type, Object... arguments) throws ReflectiveOperationException {
        for (Constructor<?> constructor : type(type).getConstructors()) {
            if (takes(constructor.getParameterTypes(), arguments)) {
                return constructor.newInstance(arguments);
            }
        }
        throw new NoSuchMethodException(type + ".<init>");
    }

    /** Calls the public method that takes these arguments. The target is a class if the method is static. */
    static Object call(Object target, String name, Object... arguments) throws ReflectiveOperationException {
        boolean isStatic = target instanceof Class;
        Class<?> type = isStatic ? (Class<?>) target : target.getClass();
        for (Method method : type.getMethods()) {
            boolean isNamed = method.getName().equals(name) && Modifier.isStatic(method.getModifiers()) == isStatic;
            if (isNamed && takes(method.getParameterTypes(), arguments)) {
                // The method may be declared by a class that is not public.
                method.setAccessible(true);
                return method.invoke(target, arguments);
            }
        }
        throw new NoSuchMethodException(type.getName() + "." + name);
    }

    static boolean offers(Object target, String method) {
        return Arrays.stream(target.getClass().getMethods()).anyMatch(it -> it.getName().equals(method));
    }

    private static boolean takes(Class<?>[] parameters, Object[] arguments) {
        boolean fits = parameters.length == arguments.length;
        for (int index = 0; fits && index < parameters.length; index++) {
            fits = parameters[index].isPrimitive() || parameters[index].isInstance(arguments[index]);
        }
        return fits;
    }
}
