package org.randnla.bindings;

import java.io.File;
import java.lang.foreign.SymbolLookup;
import java.util.List;

/**
 * FFTW in both precisions. The property {@code randnla.fftw} names system libraries, as in a class path. The bundled
 * binary is a dependency of the {@code fft} module alone.
 */
public final class Fftw extends NativeLibrary {
    private static final Fftw INSTANCE = new Fftw();

    private Fftw() {
        super("FFTW");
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
            case LINUX_X86_64, LINUX_ARM64 -> List.of("libfftw3f.so.3", "libfftw3.so.3");
            case MACOS_X86_64, MACOS_ARM64 -> List.of("libfftw3f.3.dylib", "libfftw3.3.dylib");
            case WINDOWS_X86_64 -> List.of("libwinpthread-1.dll", "libfftw3f-3.dll", "libfftw3-3.dll");
        };
    }

    @Override
    List<String> requiredSymbols() {
        return List.of("fftw_plan_dft_1d", "fftwf_plan_dft_1d");
    }

    @Override
    String advice() {
        return "FFTW 3 in both precisions, as in libfftw3.so.3" + File.pathSeparator + "libfftw3f.so.3";
    }
}
