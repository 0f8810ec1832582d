package org.randnla.solve;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/**
 * One cycle of simpler GMRES for one right-hand side: directions Z whose images Q = AZ are orthonormal, so that each
 * step minimizes the residual without Givens rotations. The next direction comes from the residual while that falls,
 * and from the last image while it stagnates, which keeps Z well conditioned.
 */
final class SimplerGmresCycle {
    /** A step that leaves more than this fraction of the residual has stagnated. */
    private static final double STAGNATION = 0.9;

    private final Matrix x;
    private final Matrix r;
    private final Matrix directions;
    private final Matrix images;
    private int count;
    private double norm;
    private boolean stagnant;
    private boolean breakdown;

    SimplerGmresCycle(Matrix x, Matrix r, int steps, Arena arena) {
        this.x = x;
        this.r = r;
        directions = Matrix.zeros(x.type(), x.rows(), steps, arena);
        images = Matrix.zeros(x.type(), x.rows(), steps, arena);
        norm = r.frobeniusNorm();
    }

    boolean isActive() {
        return norm > 0 && !breakdown;
    }

    /** Sets v to the unit vector that the next direction comes from. */
    void nextVector(Matrix v) {
        Blas.add(stagnant ? 1 : 1 / norm, stagnant ? images.columnBlock(count - 1, 1) : r, 0, v);
    }

    /** Takes a step along a direction z, given Az, and overwrites both. */
    void extend(Matrix z, Matrix image) {
        Matrix q = images.columnBlock(0, count);
        double size = image.frobeniusNorm();
        try (Scratch scratch = Scratch.open()) {
            for (int round = 0; round < 2; round++) {
                Matrix c = q.adjoint().times(image, scratch);
                Blas.gemm(-1, q, c, 1, image);
                Blas.gemm(-1, directions.columnBlock(0, count), c, 1, z);
            }
            double remainingNorm = image.frobeniusNorm();
            breakdown = !(remainingNorm > 10 * x.type().epsilon() * size);
            if (breakdown) {
                return;
            }
            Matrix newImage = images.columnBlock(count, 1);
            Matrix newDirection = directions.columnBlock(count++, 1);
            Blas.add(1 / remainingNorm, image, 0, newImage);
            Blas.add(1 / remainingNorm, z, 0, newDirection);
            Matrix stepLength = newImage.adjoint().times(r, scratch);
            Blas.gemm(1, newDirection, stepLength, 1, x);
            Blas.gemm(-1, newImage, stepLength, 1, r);
        }
        double before = norm;
        norm = r.frobeniusNorm();
        stagnant = norm > STAGNATION * before;
    }
}
