package apkiln;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The name of a tool, and named lists of strings that tell it what to do. */
final class Request {
    final String tool;
    private final Map<String, List<String>> lists = new HashMap<>();

    Request(DataInputStream in) throws IOException {
        tool = text(in);
        for (int count = in.readInt(); count > 0; count--) {
            lists.computeIfAbsent(text(in), name -> new ArrayList<>()).add(text(in));
        }
    }

    private static String text(DataInputStream in) throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        return new String(bytes, StandardCharsets.UTF_8);
    }

    List<String> all(String name) {
        return lists.getOrDefault(name, List.of());
    }

    boolean has(String name) {
        return lists.containsKey(name);
    }

    String one(String name) {
        return all(name).get(0);
    }

    Path path(String name) {
        return Path.of(one(name));
    }

    List<File> files(String name) {
        return all(name).stream().map(File::new).collect(Collectors.toList());
    }

    List<Path> paths(String name) {
        return all(name).stream().map(Path::of).collect(Collectors.toList());
    }
}
