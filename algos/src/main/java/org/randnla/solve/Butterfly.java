package org.randnla.solve;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Confinement;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.simd.Butterflies;

/**
 * A random orthogonal matrix of any order that costs n·log n to apply: Parker's recursive butterfly (§17.2), of full
 * depth, with a uniform angle for each rotation. It lives in the arena that it was drawn in.
 */
final class Butterfly {
    private final MemorySegment angles;
    private final int order;

    Butterfly(RandomStream stream, int order, Arena arena) {
        this.order = order;
        int levels = Butterflies.levels(order);
        Matrix points = stream.gaussian(ElementType.COMPLEX128, order, levels, arena);
        for (int level = 0; level < levels; level++) {
            for (int i = 0; i < order; i++) {
                double x = points.getReal(i, level);
                double y = points.getImaginary(i, level);
                double radius = Math.sqrt(x * x + y * y);
                points.set(i, level, x / radius, y / radius);
            }
        }
        angles = points.segment();
    }

    /** Overwrites X with UX. */
    void applyInPlace(Matrix x) {
        multiply(false, x);
    }

    /** Overwrites X with U*X. */
    void applyAdjointInPlace(Matrix x) {
        multiply(true, x);
    }

    private void multiply(boolean transposed, Matrix x) {
        Checks.between("the rows of x", x.rows(), order, order);
        Butterflies.multiply(Confinement.unconfined(angles), transposed, Dense.entries(x));
    }
}
