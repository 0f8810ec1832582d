package org.randnla.factor;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.qr.TrailingError;

/**
 * powerURV (§16.3): a complete factorization A = URV* from products and unpivoted QR alone, with V = qr((A*A)^q Ω) for
 * a square Gaussian Ω. With no power step it is the randomized URV of §16.4, whose V is a random unitary matrix if A is
 * square.
 *
 * <p>{@link RandomizedUtv} is as accurate in fewer flops. Settings are immutable and thread-safe; each method returns a
 * new object.
 *
 * <p>It takes O((q + 1)mn·min(m, n)) operations, and memory for about four copies of A.
 */
public final class PowerUrv {
    private final int steps;
    private final RunContext context;

    private PowerUrv(int steps, RunContext context) {
        this.steps = steps;
        this.context = context;
    }

    /**
     * Takes q power steps. One or two reveal the rank well.
     *
     * @throws IllegalArgumentException if {@code steps} is negative
     */
    public static PowerUrv powerSteps(int steps) {
        return new PowerUrv(Checks.atLeast("steps", steps, 0), RunContext.DEFAULT);
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public PowerUrv seed(long seed) {
        return new PowerUrv(steps, context.withSeed(seed));
    }

    /** Reports before each power step, on the calling thread. By default nothing is reported. */
    public PowerUrv progress(ProgressListener listener) {
        return new PowerUrv(steps, context.withListener(listener));
    }

    /**
     * Factors A completely. R is the result's T.
     *
     * @param a m×n, in any layout; it is not changed, and the result does not read it
     * @param arena holds U, T and V
     * @throws IllegalArgumentException if A holds NaN or infinity, or its norm is near overflow, or the work would not
     *     fit in the available memory
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Utv compute(Matrix a, Arena arena) {
        NativeMemory.checkAvailable(4.0 * (double) a.storedEntries() * a.type().bytes());
        context.advance(0);
        double norm = Finite.normWithHeadroom("the matrix", a);
        UtvFactors urv = a.rows() == a.columns()
                ? factorSquare(a, norm, arena)
                : ReductionToSquare.factorThrough(
                        a, true, true, (square, into) -> factorSquare(square, norm, into), arena);
        Utv result = new Utv(urv, ScaledRank.ifNeeded(a, urv, arena));
        context.finish();
        return result;
    }

    private UtvFactors factorSquare(Matrix a, double norm, Arena arena) {
        int n = a.rows();
        Matrix u = Matrix.zeros(a.type(), n, n, arena);
        Matrix v = Matrix.zeros(a.type(), n, n, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix product = context.stream("test matrix").gaussian(a.type(), n, n, scratch);
            for (int step = 0; ; step++) {
                context.advance(step / (steps + 1.0));
                qr(product, v);
                a.apply(v, product);
                qr(product, u);
                if (step == steps) {
                    return new UtvFactors(n, n, u, Dense.upperTriangle(product, arena), v, new TrailingError(norm, 0));
                }
                a.applyAdjoint(u, product);
            }
        }
    }

    /** Leaves R in the upper triangle of {@code a}. */
    private static void qr(Matrix a, Matrix q) {
        try (Scratch scratch = Scratch.open()) {
            Lapack.qrInPlace(a, scratch).form(q);
        }
    }
}
