package org.randnla;

import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;
import org.randnla.bindings.OpenBlas;
import org.randnla.bindings.openblas.Cblas;
import org.randnla.internal.simd.KernelChoice;

/**
 * What does the arithmetic in this process. Call {@link #library} at start-up to find a missing binary early.
 *
 * <p>The methods about BLAS throw {@link IllegalStateException} if it cannot be loaded, with what to do.
 */
public final class Backend {
    private Backend() {}

    /**
     * Loads OpenBLAS if that has not been done, and says where it came from.
     *
     * @return the path of the unpacked binary, or the value of the system property {@code randnla.openblas} if that is
     *     set
     * @throws IllegalStateException if it cannot be loaded; the message says what to do
     */
    public static String library() {
        return OpenBlas.load();
    }

    /** OpenBLAS's version and build options. */
    public static String blasConfiguration() {
        return text(Cblas::openblas_get_config);
    }

    /** The processor family whose kernels OpenBLAS chose, such as {@code Haswell}. */
    public static String blasKernel() {
        return text(Cblas::openblas_get_corename);
    }

    /**
     * The width in bits of the vectors in randnla's own kernels, or 0 if the scalar kernels are in use. The vector
     * kernels need {@code --add-modules jdk.incubator.vector}, and {@code -Drandnla.vector=false} turns them off.
     */
    public static int vectorBits() {
        return KernelChoice.BEST.vectorBits();
    }

    /** Synchronized, since OpenBLAS composes its answer in a static buffer. */
    private static synchronized String text(Supplier<MemorySegment> query) {
        OpenBlas.load();
        return query.get().getString(0).strip();
    }
}
