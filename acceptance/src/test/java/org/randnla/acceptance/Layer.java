package org.randnla.acceptance;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.randnla.testing.SharedData;

/** A row of the architecture page's table of packages. */
record Layer(String name, boolean exported, List<String> families) {
    static List<Layer> all() throws IOException {
        return Pattern.compile("(?m)^\\| `([a-z.]+)` \\| (yes|no) \\|(.*)\\|$")
                .matcher(Files.readString(SharedData.projectRoot().resolve("docs/architecture.md")))
                .results()
                .map(row -> new Layer(
                        full(row.group(1)),
                        row.group(2).equals("yes"),
                        Pattern.compile("[a-z]+")
                                .matcher(row.group(3))
                                .results()
                                .map(MatchResult::group)
                                .map(Layer::full)
                                .toList()))
                .toList();
    }

    static Set<String> exportedNames() throws IOException {
        return all().stream().filter(Layer::exported).map(Layer::name).collect(Collectors.toSet());
    }

    /** The tier of a package goes by its name alone, so no edit of the table can change it. */
    static int tierOf(String name) {
        return switch (name.replaceFirst("^org\\.randnla\\.?([a-z]*).*", "$1")) {
            case "bindings" -> 0;
            case "", "internal", "io" -> 1;
            case "sketch" -> 2;
            case "support" -> 3;
            default -> 4;
        };
    }

    boolean isFamily() {
        return exported && !Set.of("org.randnla", "org.randnla.io").contains(name);
    }

    private static String full(String name) {
        return name.startsWith("org.") ? name : "org.randnla." + name;
    }
}
