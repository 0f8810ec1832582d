package org.randnla.bindings;

import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds and loads OpenBLAS: the binary from Maven Central, or the libraries that {@value #PROPERTY} lists.
 *
 * <p>A failure is not remembered by a class initializer, so every call reports its cause.
 */
public final class OpenBlas {
    /** Names or paths of system libraries, separated as in a class path, that together have CBLAS and LAPACKE. */
    public static final String PROPERTY = "randnla.openblas";

    private static final List<String> WITNESSES = List.of("openblas_get_config", "cblas_dgemm", "LAPACKE_dgeqrt_work");

    private record Loaded(SymbolLookup lookup, String location) {}

    private static volatile @Nullable Loaded loaded;

    private OpenBlas() {}

    /** The lookup of the generated bindings. */
    public static SymbolLookup symbols() {
        return name -> loaded().lookup().find(name);
    }

    /**
     * Loads the library if that has not been done, and says where it came from.
     *
     * @throws IllegalStateException with what was tried and what to do
     */
    public static String load() {
        return loaded().location();
    }

    private static Loaded loaded() {
        Loaded known = loaded;
        return known != null ? known : loadOnce();
    }

    private static synchronized Loaded loadOnce() {
        Loaded known = loaded;
        if (known == null) {
            String chosen = System.getProperty(PROPERTY, "");
            known = chosen.isBlank() ? loadBundled() : loadSystem(chosen);
            loaded = known;
        }
        return known;
    }

    private static Loaded loadBundled() {
        try {
            Platform platform = Platform.current();
            List<BundledFile> files = new ArrayList<>();
            for (String name : platform.files()) {
                files.add(BundledFile.find("org/bytedeco/openblas/" + platform.classifier(), name));
            }
            List<Path> paths = LibraryCache.unpack(LibraryCache.root(), "openblas-" + platform.classifier(), files);
            // libgfortran has no run path, so what it needs must already be in the process.
            SymbolLookup last = name -> Optional.empty();
            for (Path path : paths) {
                last = SymbolLookup.libraryLookup(path, Arena.global());
            }
            return new Loaded(last, paths.getLast().toString());
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            throw new IllegalStateException(
                    "cannot load the bundled OpenBLAS (" + e + "). It needs org.bytedeco:openblas with this platform's"
                            + " classifier, and a folder to write and run from (-D" + LibraryCache.PROPERTY
                            + "=DIR, now "
                            + LibraryCache.root() + "). Or name a system library with -D" + PROPERTY + "=LIBRARY",
                    e);
        }
    }

    private static Loaded loadSystem(String libraries) {
        try {
            SymbolLookup lookup = name -> Optional.empty();
            for (String library : libraries.split(File.pathSeparator, -1)) {
                lookup = lookup.or(SymbolLookup.libraryLookup(library, Arena.global()));
            }
            for (String witness : WITNESSES) {
                if (lookup.find(witness).isEmpty()) {
                    throw new IllegalArgumentException("it has no " + witness);
                }
            }
            if (configuration(lookup).contains("USE64BITINT")) {
                throw new IllegalArgumentException("it is built with 64-bit integers");
            }
            return new Loaded(lookup, libraries);
        } catch (IllegalArgumentException e) {
            throw new IllegalStateException(
                    "cannot use -D" + PROPERTY + "=" + libraries + " (" + e.getMessage() + "). List an OpenBLAS with"
                            + " 32-bit integers and, if it is separate, LAPACKE, as in libopenblas.so.0"
                            + File.pathSeparator + "liblapacke.so.3; or unset the property for the bundled binary",
                    e);
        }
    }

    /** Called by hand, since the generated bindings must not link to a library that may yet be refused. */
    private static String configuration(SymbolLookup lookup) {
        try {
            MemorySegment text = (MemorySegment) Linker.nativeLinker()
                    .downcallHandle(
                            lookup.findOrThrow("openblas_get_config"), FunctionDescriptor.of(ValueLayout.ADDRESS))
                    .invokeExact();
            return text.reinterpret(Integer.MAX_VALUE).getString(0);
        } catch (Throwable e) {
            throw new IllegalArgumentException("openblas_get_config failed", e);
        }
    }
}
