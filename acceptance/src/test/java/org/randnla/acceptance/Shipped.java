package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.randnla.Matrix;
import org.randnla.bindings.OpenBlas;
import org.randnla.cli.Main;
import org.randnla.fft.Srtt;
import org.randnla.lowrank.Svd;
import org.randnla.spark.SparkSvd;
import org.randnla.testing.SharedData;

/** What the modules ship, and the files in the tree that list it. */
final class Shipped {
    private Shipped() {}

    /** The jars, or the folders of classes. */
    static List<Path> modules() {
        return Stream.of(OpenBlas.class, Matrix.class, Svd.class, Srtt.class, SparkSvd.class, Main.class)
                .map(Shipped::locationOf)
                .toList();
    }

    static Path locationOf(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException e) {
            throw new AssertionError(e);
        }
    }

    /** Loaded, but not initialized. */
    static List<Class<?>> classes() throws IOException, ClassNotFoundException {
        List<Class<?>> classes = new ArrayList<>();
        for (Path module : modules()) {
            try (FileSystem jar = Files.isDirectory(module) ? null : FileSystems.newFileSystem(module);
                    Stream<Path> files = Files.walk(jar == null ? module : jar.getPath("/"))) {
                for (Path file : files.filter(path -> path.toString().matches(".*(?<!-info)\\.class"))
                        .sorted()
                        .toList()) {
                    String name = file.toString()
                            .replaceAll("[/\\\\]", ".")
                            .replaceFirst(".*\\.(org\\.randnla\\..*)\\.class", "$1");
                    classes.add(Class.forName(name, false, Shipped.class.getClassLoader()));
                }
            }
        }
        return classes;
    }

    /** Holds a committed file to what is generated, or writes it if {@code -Drandnla.rewrite} asks for that. */
    static void assertListed(String file, String generated) throws IOException {
        Path path = SharedData.projectRoot().resolve(file);
        if (System.getProperty("randnla.rewrite") != null) {
            Files.writeString(path, generated);
        }
        List<String> listed = Files.readAllLines(path);
        List<String> missing =
                generated.lines().filter(line -> !listed.contains(line)).toList();
        assertEquals(List.of(), missing, "these are not in " + file + "; -Drandnla.rewrite adds them");
        assertEquals(generated.lines().toList(), listed);
    }
}
