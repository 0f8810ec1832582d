package org.randnla.bindings;

import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds and loads a library: its binary from Maven Central, or the system libraries that a property lists.
 *
 * <p>A failure is not remembered by a class initializer, so every call reports its cause.
 */
abstract class NativeLibrary {
    private record Loaded(SymbolLookup lookup, String location) {}

    private final String name;
    private final String artifact;
    private final String property;
    private volatile @Nullable Loaded loaded;

    /** The name, in lower case, is that of its artifact and ends that of its property. */
    NativeLibrary(String name) {
        this.name = name;
        this.artifact = name.toLowerCase(Locale.ROOT);
        this.property = "randnla." + artifact;
    }

    /** The bundled files, each after those that it needs. */
    abstract List<String> files(Platform platform);

    /** Functions that system libraries must have between them. */
    abstract List<String> requiredSymbols();

    /** What the property should list. */
    abstract String advice();

    /** Throws {@link IllegalArgumentException} if system libraries that have those functions are still unusable. */
    void checkBuild(SymbolLookup lookup) {}

    final SymbolLookup lookup() {
        return symbol -> loaded().lookup().find(symbol);
    }

    final String location() {
        return loaded().location();
    }

    private Loaded loaded() {
        Loaded known = loaded;
        return known != null ? known : loadOnce();
    }

    private synchronized Loaded loadOnce() {
        Loaded known = loaded;
        if (known == null) {
            NativeAccess.require(() -> MemorySegment.NULL.reinterpret(0));
            String chosen = System.getProperty(property, "");
            known = chosen.isBlank() ? loadBundled() : loadSystem(chosen);
            loaded = known;
        }
        return known;
    }

    private Loaded loadBundled() {
        try {
            Platform platform = Platform.current();
            List<BundledFile> files = new ArrayList<>();
            for (String file : files(platform)) {
                BundledFile found = BundledFile.find("org/bytedeco/" + artifact + "/" + platform.classifier(), file);
                // The compilers' run-time libraries keep their names, by which the library finds them.
                files.add(file.startsWith("lib" + artifact) ? found.hidingItsName() : found);
            }
            String label = artifact + "-" + platform.classifier();
            try {
                return open(LibraryCache.unpack(LibraryCache.root(), label, files));
            } catch (IOException | IllegalArgumentException e) {
                if (LibraryCache.isChosen()) {
                    throw e;
                }
                // A service's home may be absent, read-only, or mounted without the right to execute.
                return open(LibraryCache.unpackForThisProcess(label, files));
            }
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            throw new IllegalStateException(
                    "cannot load the bundled " + name + " (" + e + "). It needs org.bytedeco:" + artifact
                            + " with this platform's classifier, and a folder to write and run from (-D"
                            + LibraryCache.PROPERTY + "=DIR, now " + LibraryCache.root()
                            + "). Or name a system library with -D" + property + "=LIBRARY",
                    e);
        }
    }

    private static Loaded open(List<Path> paths) {
        // libgfortran has no run path, so what it needs must already be in the process.
        SymbolLookup lookup = _ -> Optional.empty();
        for (Path path : paths) {
            lookup = SymbolLookup.libraryLookup(path, Arena.global()).or(lookup);
        }
        return new Loaded(lookup, paths.getLast().toString());
    }

    private Loaded loadSystem(String libraries) {
        try {
            SymbolLookup lookup = _ -> Optional.empty();
            for (String library : libraries.split(File.pathSeparator, -1)) {
                lookup = lookup.or(SymbolLookup.libraryLookup(library, Arena.global()));
            }
            for (String symbol : requiredSymbols()) {
                if (lookup.find(symbol).isEmpty()) {
                    throw new IllegalArgumentException("it has no " + symbol);
                }
            }
            checkBuild(lookup);
            return new Loaded(lookup, libraries);
        } catch (IllegalArgumentException e) {
            throw new IllegalStateException(
                    "cannot use -D" + property + "=" + libraries + " (" + e.getMessage() + "). List " + advice()
                            + "; or unset the property for the bundled binary",
                    e);
        }
    }
}
