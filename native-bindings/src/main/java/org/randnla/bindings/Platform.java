package org.randnla.bindings;

import java.util.List;
import java.util.Locale;

/**
 * A platform for which Maven Central has an OpenBLAS binary.
 *
 * @param classifier the Maven classifier of its jar
 * @param files the libraries to load, each after those it needs, and OpenBLAS last
 */
record Platform(String classifier, List<String> files) {
    static Platform current() {
        return of(System.getProperty("os.name", ""), System.getProperty("os.arch", ""));
    }

    static Platform of(String osName, String architecture) {
        String os = osName.toLowerCase(Locale.ROOT);
        String family = os.startsWith("mac") ? "macosx" : os.startsWith("windows") ? "windows" : os;
        String classifier = family + "-"
                + switch (architecture) {
                    case "amd64" -> "x86_64";
                    case "aarch64" -> "arm64";
                    default -> architecture;
                };
        List<String> files = switch (classifier) {
            case "linux-x86_64" -> List.of("libgcc_s.so.1", "libquadmath.so.0", "libgfortran.so.5", "libopenblas.so.0");
            case "linux-arm64" -> List.of("libgcc_s.so.1", "libgfortran.so.5", "libopenblas.so.0");
            case "macosx-arm64", "macosx-x86_64" ->
                List.of(
                        "libgcc_s.1.1.dylib",
                        "libquadmath.0.dylib",
                        "libgfortran.5.dylib",
                        "libgfortran.dylib",
                        "libopenblas.0.dylib");
            case "windows-x86_64" -> List.of("libopenblas.dll");
            default -> throw new IllegalStateException("there is no bundled binary for " + classifier);
        };
        return new Platform(classifier, files);
    }
}
