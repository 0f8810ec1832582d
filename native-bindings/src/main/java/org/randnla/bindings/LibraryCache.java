package org.randnla.bindings;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Unpacks bundled libraries into a folder named for their content.
 *
 * <p>Each file is renamed into place, so JVMs that start together never see half of one. Each is checked before use,
 * since loading a truncated library kills the process.
 */
final class LibraryCache {
    static final String PROPERTY = "randnla.cache";

    private LibraryCache() {}

    /** The folder that the property names, or else the user's cache. */
    static Path root() {
        String chosen = System.getProperty(PROPERTY);
        if (chosen != null) {
            return Path.of(chosen);
        }
        for (String variable : List.of("XDG_CACHE_HOME", "LOCALAPPDATA")) {
            String value = System.getenv(variable);
            if (value != null && !value.isBlank()) {
                return Path.of(value, "randnla");
            }
        }
        return Path.of(System.getProperty("user.home", "."), ".cache", "randnla");
    }

    /** Whether the property names the folder. */
    static boolean isChosen() {
        return System.getProperty(PROPERTY) != null;
    }

    /** Unpacks into a new temporary folder that only this user can enter, and that goes when the JVM exits. */
    static List<Path> unpackForThisProcess(String label, List<BundledFile> files) throws IOException {
        Path root = Files.createTempDirectory("randnla");
        try {
            return unpack(root, label, files);
        } finally {
            try (Stream<Path> made = Files.walk(root)) {
                made.forEach(path -> path.toFile().deleteOnExit());
            }
        }
    }

    /** Returns the paths of intact copies of {@code files}, which lie side by side under {@code root}. */
    static List<Path> unpack(Path root, String label, List<BundledFile> files) throws IOException {
        long key = 0;
        for (BundledFile file : files) {
            key = Long.rotateLeft(key, 21) ^ file.checksum();
        }
        Path folder = root.toAbsolutePath().resolve("%s-%016x".formatted(label, key));
        List<Path> paths = new ArrayList<>();
        for (BundledFile file : files) {
            Path target = folder.resolve(file.name());
            if (!file.matches(target)) {
                write(file, Files.createDirectories(folder), target);
            }
            paths.add(target);
        }
        return paths;
    }

    private static void write(BundledFile file, Path folder, Path target) throws IOException {
        Path partial = Files.createTempFile(folder, file.name(), ".part");
        try {
            try (InputStream in = file.source().openStream();
                    OutputStream out = Files.newOutputStream(partial)) {
                in.transferTo(out);
            }
            if (file.hidesName()) {
                Soname.hide(partial);
            }
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            // Windows refuses to replace a library that another JVM has just unpacked and loaded.
            if (!file.matches(target)) {
                throw e;
            }
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
