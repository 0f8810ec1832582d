package org.randnla.solve;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Recurrence;

/**
 * Iterative sketching with one sketch (§10.4), damped and with momentum: Polyak's method for eigenvalues between (1 +
 * η)⁻² and (1 − η)⁻², which gains a factor η in each step. If the sketch distorts more than was expected, conjugate
 * gradients take over, since they need no bounds.
 */
final class HeavyBall implements Recurrence {
    /** After this many steps, the residual must have fallen by half the digits that the rate η predicts. */
    private static final int WINDOW = 8;

    /** Momentum may raise the residual at first, but by less than this. */
    private static final double OVERSHOOT = 4;

    private final LinearOperator a;
    private final double distortion;
    private final Matrix x;
    private final Matrix r;
    private final Scratch scratch;
    private final Matrix velocity;
    private final Matrix image;
    private double[] norms;
    private double[] checkpoint;
    private int steps;
    private @Nullable Recurrence fallback;

    /** Starts from X with the residual R, both of which it overwrites, and a guess of the sketch's distortion η. */
    HeavyBall(LinearOperator a, double distortion, Matrix x, Matrix r, Scratch scratch) {
        this.a = a;
        this.distortion = distortion;
        this.x = x;
        this.r = r;
        this.scratch = scratch;
        velocity = Matrix.zeros(r.type(), r.rows(), r.columns(), scratch);
        image = Matrix.zeros(r.type(), r.rows(), r.columns(), scratch);
        norms = Columns.norms(r);
        checkpoint = norms;
    }

    @Override
    public boolean step(double[] targets) {
        if (fallback != null) {
            return fallback.step(targets);
        }
        double momentum = distortion * distortion;
        double damping = (1 - momentum) * (1 - momentum);
        Columns.combine(
                j -> norms[j] > targets[j] ? damping : 0, r, j -> norms[j] > targets[j] ? momentum : 0, velocity);
        a.apply(velocity.asReadOnly(), image);
        Finite.requireFiniteProduct(image);
        Blas.add(1, velocity, 1, x);
        Blas.add(-1, image, 1, r);
        norms = Columns.norms(r);
        boolean atCheckpoint = ++steps % WINDOW == 0;
        double allowed = atCheckpoint ? Math.pow(distortion, WINDOW / 2.0) : OVERSHOOT;
        if (IntStream.range(0, norms.length).anyMatch(j -> norms[j] > Math.max(targets[j], allowed * checkpoint[j]))) {
            fallback = new CgRecurrence(a, null, x, r, scratch);
        }
        checkpoint = atCheckpoint ? norms : checkpoint;
        return true;
    }

    @Override
    public double[] residualNorms() {
        return fallback == null ? norms : fallback.residualNorms();
    }
}
