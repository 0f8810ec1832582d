package org.randnla.bindings;

import java.io.File;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.foreign.ValueLayout;
import java.util.List;

/** OpenBLAS with LAPACKE. The property {@code randnla.openblas} names system libraries, as in a class path. */
public final class OpenBlas extends NativeLibrary {
    private static final OpenBlas INSTANCE = new OpenBlas();

    private OpenBlas() {
        super("OpenBLAS");
    }

    /** The lookup of the generated bindings. */
    public static SymbolLookup symbols() {
        return INSTANCE.lookup();
    }

    /**
     * Loads the library if that has not been done, and says where it came from.
     *
     * @throws IllegalStateException with what was tried and what to do
     */
    public static String load() {
        return INSTANCE.location();
    }

    @Override
    List<String> files(Platform platform) {
        return switch (platform) {
            case LINUX_X86_64 -> List.of("libgcc_s.so.1", "libquadmath.so.0", "libgfortran.so.5", "libopenblas.so.0");
            case LINUX_ARM64 -> List.of("libgcc_s.so.1", "libgfortran.so.5", "libopenblas.so.0");
            case MACOS_X86_64, MACOS_ARM64 ->
                List.of(
                        "libgcc_s.1.1.dylib",
                        "libquadmath.0.dylib",
                        "libgfortran.5.dylib",
                        "libgfortran.dylib",
                        "libopenblas.0.dylib");
            case WINDOWS_X86_64 -> List.of("libopenblas.dll");
        };
    }

    @Override
    List<String> requiredSymbols() {
        return List.of("openblas_get_config", "cblas_dgemm", "LAPACKE_dgeqrt_work");
    }

    @Override
    String advice() {
        return "an OpenBLAS with 32-bit integers and, if it is separate, LAPACKE, as in libopenblas.so.0"
                + File.pathSeparator + "liblapacke.so.3";
    }

    @Override
    void checkBuild(SymbolLookup lookup) {
        if (configuration(lookup).contains("USE64BITINT")) {
            throw new IllegalArgumentException("it is built with 64-bit integers");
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
