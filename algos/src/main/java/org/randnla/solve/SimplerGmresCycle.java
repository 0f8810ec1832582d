package org.randnla.solve;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;

/**
 * One column of GMRES between restarts: directions Z whose images Q = AZ are orthonormal, so that each step makes the
 * residual least without rotations. The next direction comes from the residual while that falls, and from the last
 * image while it stagnates, which keeps Z well conditioned.
 */
final class SimplerGmresCycle {
    private static final double FALLING = 0.9;

    private final Matrix x;
    private final Matrix r;
    private final double goal;
    private final Matrix directions;
    private final Matrix images;
    private int count;
    private double norm;
    private boolean stagnant;
    private boolean exhausted;

    SimplerGmresCycle(Matrix x, Matrix r, double goal, int steps, Arena arena) {
        this.x = x;
        this.r = r;
        this.goal = goal;
        directions = Matrix.zeros(x.type(), x.rows(), steps, arena);
        images = Matrix.zeros(x.type(), x.rows(), steps, arena);
        norm = r.frobeniusNorm();
    }

    boolean isOpen() {
        return norm > goal && !exhausted;
    }

    /** Sets v to the unit vector that the next direction comes from. */
    void propose(Matrix v) {
        Blas.add(stagnant ? 1 : 1 / norm, stagnant ? images.columnBlock(count - 1, 1) : r, 0, v);
    }

    /** Takes a direction and its image, and destroys both. */
    void extend(Matrix z, Matrix image) {
        Matrix q = images.columnBlock(0, count);
        double size = image.frobeniusNorm();
        try (Scratch scratch = Scratch.open()) {
            for (int round = 0; round < 2; round++) {
                Matrix c = q.adjoint().times(image, scratch);
                Blas.gemm(-1, q, c, 1, image);
                Blas.gemm(-1, directions.columnBlock(0, count), c, 1, z);
            }
            double rest = image.frobeniusNorm();
            exhausted = !(rest > 10 * x.type().epsilon() * size);
            if (exhausted) {
                return;
            }
            Matrix newImage = images.columnBlock(count, 1);
            Matrix newDirection = directions.columnBlock(count++, 1);
            Blas.add(1 / rest, image, 0, newImage);
            Blas.add(1 / rest, z, 0, newDirection);
            Matrix length = newImage.adjoint().times(r, scratch);
            Blas.gemm(1, newDirection, length, 1, x);
            Blas.gemm(-1, newImage, length, 1, r);
        }
        double before = norm;
        norm = r.frobeniusNorm();
        stagnant = norm > FALLING * before;
    }
}
