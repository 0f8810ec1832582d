package org.randnla.bindings;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A native library inside a jar, with the CRC-32 of its content.
 *
 * @param hidesName whether a copy has its {@link Soname} hidden
 */
record BundledFile(String name, URL source, long checksum, boolean hidesName) {
    static BundledFile find(String folder, String name) throws IOException {
        String resource = folder + "/" + name;
        ClassLoader loader = BundledFile.class.getClassLoader();
        URL source = loader == null ? null : loader.getResource(resource);
        if (source == null) {
            source = onModulePath(resource);
        }
        if (source == null) {
            throw new FileNotFoundException(resource + " is on neither the class path nor the module path");
        }
        return at(name, source);
    }

    static BundledFile at(String name, URL source) throws IOException {
        // A jar's directory has the checksum, which saves inflating 37 MB at every start.
        if (source.openConnection() instanceof JarURLConnection jar) {
            JarEntry entry = jar.getJarEntry();
            if (entry != null && entry.getCrc() >= 0) {
                return new BundledFile(name, source, entry.getCrc(), false);
            }
        }
        return new BundledFile(name, source, checksumOf(source.openStream()), false);
    }

    BundledFile hidingItsName() {
        return new BundledFile(name, source, checksum, true);
    }

    /** Whether {@code file} is an intact copy. */
    boolean matches(Path file) throws IOException {
        return Files.isRegularFile(file)
                && (hidesName
                        ? Soname.isHiddenCopy(file, checksum)
                        : checksumOf(Files.newInputStream(file)) == checksum);
    }

    private static long checksumOf(InputStream content) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(content, new CRC32())) {
            in.transferTo(OutputStream.nullOutputStream());
            return in.getChecksum().getValue();
        }
    }

    /** The binary's jar is a module that requires JavaCPP, so it lies on the module path unresolved. */
    private static @Nullable URL onModulePath(String resource) throws IOException {
        for (String element : System.getProperty("jdk.module.path", "").split(File.pathSeparator, -1)) {
            for (Path jar : jarsAt(Path.of(element))) {
                try (JarFile archive = new JarFile(jar.toFile())) {
                    if (archive.getEntry(resource) != null) {
                        return URI.create("jar:" + jar.toUri() + "!/" + resource)
                                .toURL();
                    }
                }
            }
        }
        return null;
    }

    private static List<Path> jarsAt(Path element) throws IOException {
        if (element.toString().isEmpty()) {
            return List.of();
        }
        try (Stream<Path> paths = Files.isDirectory(element) ? Files.list(element) : Stream.of(element)) {
            return paths.filter(path -> path.toString().endsWith(".jar") && Files.isRegularFile(path))
                    .toList();
        }
    }
}
