package org.randnla.internal.simd;

import java.lang.System.Logger.Level;

/** The one place that chooses between the vector kernels and their scalar twins. */
public final class KernelChoice {
    /** The plain Java kernels. */
    public static final Kernels SCALAR = new ScalarKernels();

    /** The kernels in use. */
    public static final Kernels BEST = choose();

    /** The loops of clique sampling in use. */
    public static final CliqueKernels CLIQUES =
            BEST == SCALAR ? CliqueKernels.SCALAR : VectorCliqueKernels.create(true);

    /** The elementary functions in use. */
    public static final ElementaryFunctions ELEMENTARY_FUNCTIONS =
            BEST == SCALAR ? ElementaryFunctions.SCALAR : VectorElementaryFunctions.create();

    private KernelChoice() {}

    private static Kernels choose() {
        // A native image vectorizes only what was initialized when it was built, and emulates the rest slowly.
        if ("false".equals(System.getProperty("randnla.vector"))
                || System.getProperty("org.graalvm.nativeimage.imagecode") != null) {
            return SCALAR;
        }
        String mode = System.getProperty("java.vm.info", "");
        if (mode.contains("interpreted") || mode.contains("emulated-client")) {
            return scalarBecause("the Vector API is slow without the optimizing compiler");
        }
        Module vector;
        try {
            vector = Class.forName("jdk.incubator.vector.Vector").getModule();
        } catch (ClassNotFoundException e) {
            return scalarBecause("the Vector API is absent; add --add-modules jdk.incubator.vector for full speed");
        }
        KernelChoice.class.getModule().addReads(vector);
        Kernels kernels = VectorKernels.create();
        return kernels.vectorBits() >= 128 ? kernels : scalarBecause("this processor has no 128-bit vectors");
    }

    private static Kernels scalarBecause(String reason) {
        System.getLogger("org.randnla").log(Level.WARNING, "randnla uses scalar kernels: " + reason);
        return SCALAR;
    }
}
