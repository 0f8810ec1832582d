package org.randnla.lowrank;

import java.lang.foreign.Arena;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.error.ErrorProbes;
import org.randnla.support.krylov.BlockGolubKahan;
import org.randnla.support.krylov.LanczosPlan;
import org.randnla.support.operator.Operators;

/**
 * Finds an orthonormal basis that nearly spans the range of an operator, from ℓ random samples AΩ (§11.1).
 *
 * {@snippet :
 * Range range = Rangefinder.samples(60).subspaceIteration(2).compute(a, arena);
 * }
 *
 * <p>Each of q steps, which a slowly decaying spectrum needs, adds a product with A* and one with A. q is from 0, the
 * default, to 2²⁰, and the last method that sets it is the one that runs. One more product estimates the error. A basis
 * that would have min(m, n) columns or more is replaced by an exact one of that size.
 *
 * <p>Memory is the basis, and for the steps up to as many vectors of length n. Settings are immutable and thread-safe;
 * each method returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 */
public final class Rangefinder {
    private enum Method {
        SUBSPACE_ITERATION,
        BLOCK_KRYLOV,
        BLOCK_LANCZOS,
        CHEBYSHEV
    }

    private static final int MAX_STEPS = 1 << 20;

    /** The estimate of ‖A‖₂ is from below. */
    private static final double NORM_MARGIN = 1.03;

    private final int samples;
    private final Method method;
    private final int steps;
    private final RunContext context;

    private Rangefinder(int samples, Method method, int steps, RunContext context) {
        this.samples = Checks.atLeast("samples", samples, 1);
        this.method = method;
        this.steps = Checks.between("steps", steps, 0, MAX_STEPS);
        this.context = context;
    }

    /**
     * The basic rangefinder, which spans AΩ.
     *
     * @param samples ℓ, at least 1. For rank k, take about k + 10.
     */
    public static Rangefinder samples(int samples) {
        return new Rangefinder(samples, Method.SUBSPACE_ITERATION, 0, RunContext.DEFAULT);
    }

    /** Spans (AA*)^q AΩ, in ℓ columns (§11.6). */
    public Rangefinder subspaceIteration(int steps) {
        return new Rangefinder(samples, Method.SUBSPACE_ITERATION, steps, context);
    }

    /** Spans AΩ, (AA*)AΩ, …, (AA*)^q AΩ, in (q + 1)ℓ columns (§11.7). */
    public Rangefinder blockKrylov(int steps) {
        return new Rangefinder(samples, Method.BLOCK_KRYLOV, steps, context);
    }

    /** Spans what {@link #blockKrylov} does, by bidiagonalization, which holds a second basis while it runs (§11.7). */
    public Rangefinder blockLanczos(int steps) {
        return new Rangefinder(samples, Method.BLOCK_LANCZOS, steps, context);
    }

    /**
     * Spans what {@link #blockKrylov} does, by Chebyshev's recurrence, with one QR factorization at the end (§11.7). It
     * resolves only singular values above about √ε·σ₁. Estimating σ₁ takes sixteen more products with eight vectors.
     */
    public Rangefinder chebyshev(int steps) {
        return new Rangefinder(samples, Method.CHEBYSHEV, steps, context);
    }

    /** The kind of the test matrix Ω. The default is Gaussian. */
    public Rangefinder embedding(EmbeddingKind kind) {
        return new Rangefinder(samples, method, steps, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public Rangefinder seed(long seed) {
        return new Rangefinder(samples, method, steps, context.withSeed(seed));
    }

    /** Reports after each step. */
    public Rangefinder progress(ProgressListener listener) {
        return new Rangefinder(samples, method, steps, context.withListener(listener));
    }

    /**
     * Finds the basis. A is left unchanged.
     *
     * @return a basis in {@code arena}, with m rows and ℓ columns, or (q + 1)ℓ for a Krylov method, but at most min(m,
     *     n)
     * @throws IllegalArgumentException if A holds or returns NaN or infinity, or the basis does not fit in memory
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Range compute(LinearOperator a, Arena arena) {
        context.advance(0);
        double norm = Operators.normIfStored(a);
        int fullRank = Math.min(a.rows(), a.columns());
        long wanted = method == Method.SUBSPACE_ITERATION ? samples : (steps + 1L) * samples;
        Matrix q = Matrix.zeros(a.type(), a.rows(), (int) Math.min(wanted, fullRank), arena);
        try (Scratch scratch = Scratch.open()) {
            if (wanted >= fullRank) {
                exactBasis(a, q, scratch);
            } else if (method == Method.BLOCK_LANCZOS) {
                BlockGolubKahan lanczos =
                        new BlockGolubKahan(a, new LanczosPlan(samples, 0, q.columns()), context, scratch);
                lanczos.passUntil(2 * steps + 1, context);
                q.copyFrom(lanczos.leftBasis());
            } else if (method == Method.CHEBYSHEV) {
                chebyshevRecurrence(a, q, scratch);
            } else {
                iterate(a, q, scratch);
            }
            ErrorProbes probes = new ErrorProbes(a, ErrorProbes.FOR_REPORT, context, scratch);
            Range range = new Range(q, probes.ofProjection(q).likely(), Double.isNaN(norm) ? probes.norm() : norm);
            context.finish();
            return range;
        }
    }

    /** Subspace iteration overwrites its one block. Block Krylov keeps them all, each orthogonal to the earlier ones. */
    private void iterate(LinearOperator a, Matrix q, Scratch scratch) {
        Orthonormalizer orthonormalizer = new Orthonormalizer(context);
        Matrix y = q.columnBlock(0, samples);
        context.sample(a, y);
        orthonormalizer.orthonormalize(y);
        Matrix z = Matrix.zeros(a.type(), a.columns(), steps > 0 ? samples : 0, scratch);
        for (int step = 1; step <= steps; step++) {
            context.advance(step / (steps + 1.0));
            // Orthonormalizing after every product keeps directions below √ε·σ₁ from being rounded away.
            a.applyAdjoint(y.asReadOnly(), z);
            orthonormalizer.orthonormalize(z);
            int kept = method == Method.BLOCK_KRYLOV ? step * samples : 0;
            y = q.columnBlock(kept, samples);
            a.apply(z.asReadOnly(), y);
            orthonormalizer.orthonormalize(q.columnBlock(0, kept), y);
        }
    }

    /** Yᵢ = Tᵢ(2ν⁻¹AA* − I)·Y₀, which stays bounded since ν bounds ‖A‖₂², not ‖A‖₂. */
    private void chebyshevRecurrence(LinearOperator a, Matrix q, Scratch scratch) {
        double bound = steps == 0 ? 0 : NORM_MARGIN * LargestSingularValue.of(a, context);
        Matrix z = Matrix.zeros(a.type(), a.columns(), samples, scratch);
        context.sample(a, q.columnBlock(0, samples));
        new Orthonormalizer(context).orthonormalize(q.columnBlock(0, samples));
        for (int step = 1; step <= steps && bound > 0; step++) {
            context.advance(step / (steps + 1.0));
            Matrix last = q.columnBlock((step - 1) * samples, samples);
            Matrix y = q.columnBlock(step * samples, samples);
            a.applyAdjoint(last.asReadOnly(), z);
            Blas.scale(1 / bound, z);
            a.apply(z.asReadOnly(), y);
            Finite.requireFiniteProduct(y);
            Blas.add(-1, last, 2 / bound, y);
            if (step > 1) {
                Blas.add(-1, q.columnBlock((step - 2) * samples, samples), 2, y);
            }
        }
        Lapack.qrInPlace(q, scratch).form(q);
    }

    private static void exactBasis(LinearOperator a, Matrix q, Scratch scratch) {
        if (a.rows() <= a.columns()) {
            q.copyFrom(Matrix.identity(a.type(), a.rows(), a.rows(), scratch));
        } else {
            Lapack.qrInPlace(Operators.entriesOf(a, scratch).toDense(scratch), scratch)
                    .form(q);
        }
    }
}
