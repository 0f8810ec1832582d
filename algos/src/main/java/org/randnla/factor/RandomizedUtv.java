package org.randnla.factor;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.qr.Blocking;
import org.randnla.support.qr.EarlyStop;

/**
 * Blocked randUTV (§16.7): a factorization A = UTV* of any shape that reveals rank almost as well as the SVD, and
 * can stop early. A complete one is faster than LAPACK's SVD from an order of about 1,000 on.
 *
 * {@snippet :
 * Utv utv = RandomizedUtv.tolerance(1e-8).compute(a, arena);
 * }
 *
 * <p>It works on a copy of A, and holds up to as much again for V. Settings are immutable and thread-safe; each method
 * returns a new object, or throws {@link IllegalArgumentException} for a value out of range.
 *
 * <p>It takes O((q + 1)mnk) operations for k steps with q power steps each.
 */
public final class RandomizedUtv {
    private static final int DEFAULT_POWER_STEPS = 2;

    /** From this ratio of rows to columns on, a matrix is first reduced to a square by unpivoted QR. */
    private static final double REDUCTION_RATIO = 1.5;

    private record Options(int powerSteps, boolean u, boolean v) {}

    private final RankTarget target;
    private final Options options;
    private final Blocking blocking;
    private final RunContext context;

    private RandomizedUtv(RankTarget target, Options options, Blocking blocking, RunContext context) {
        this.target = target;
        this.options = options;
        this.blocking = blocking;
        this.context = context;
    }

    private static RandomizedUtv of(RankTarget target) {
        return new RandomizedUtv(
                target, new Options(DEFAULT_POWER_STEPS, true, true), Blocking.DEFAULT, RunContext.DEFAULT);
    }

    /** Takes all min(m, n) steps. */
    public static RandomizedUtv complete() {
        return of(new RankTarget.Complete());
    }

    /**
     * Stops after k = {@code rank} steps, in O(mnk) time.
     *
     * @param rank at least 1; {@link #compute} refuses one above min(m, n)
     */
    public static RandomizedUtv rank(int rank) {
        return of(new RankTarget.Fixed(rank));
    }

    /**
     * Keeps the fewest steps that bring the Frobenius error, relative to ‖A‖, within the tolerance.
     *
     * @param tolerance above 0 and below 1
     */
    public static RandomizedUtv tolerance(double tolerance) {
        return of(new RankTarget.Tolerance(tolerance));
    }

    /** The power steps q for each block, at least 0. The default is 2; each costs about a sixth of the whole. */
    public RandomizedUtv powerSteps(int steps) {
        return with(new Options(Checks.atLeast("steps", steps, 0), options.u(), options.v()));
    }

    /** Does not form U, which solving and truncating need. */
    public RandomizedUtv withoutU() {
        return with(new Options(options.powerSteps(), false, options.v()));
    }

    /** Does not form V, which solving, truncating and the null space need. */
    public RandomizedUtv withoutV() {
        return with(new Options(options.powerSteps(), options.u(), false));
    }

    private RandomizedUtv with(Options changed) {
        return new RandomizedUtv(target, changed, blocking, context);
    }

    /**
     * The columns in a block, at least 1. The default is 64; except with a tolerance, it is 128 from min(m, n) = 1,500
     * on, and 192 from 3,500 on.
     */
    public RandomizedUtv blockSize(int blockSize) {
        return new RandomizedUtv(target, options, blocking.withSize(blockSize), context);
    }

    /**
     * The samples beyond a block's size, at least 0, which improve its last singular value estimates. The default is 8.
     */
    public RandomizedUtv oversampling(int oversampling) {
        return new RandomizedUtv(target, options, blocking.withOversampling(oversampling), context);
    }

    /** The kind of the test matrices. The default is Gaussian. */
    public RandomizedUtv embedding(EmbeddingKind kind) {
        return new RandomizedUtv(target, options, blocking, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedUtv seed(long seed) {
        return new RandomizedUtv(target, options, blocking, context.withSeed(seed));
    }

    /** Reports after each block, on the calling thread. By default nothing is reported. */
    public RandomizedUtv progress(ProgressListener listener) {
        return new RandomizedUtv(target, options, blocking, context.withListener(listener));
    }

    /**
     * Factors a copy of A.
     *
     * @param a m×n, in any layout; it is not changed, and the result does not read it
     * @param arena holds U, T and V
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds NaN or infinity, or its norm is near
     *     overflow, or the work would not fit in the available memory
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Utv compute(Matrix a, Arena arena) {
        boolean complete = EarlyStop.takesAllSteps(target, a);
        NativeMemory.checkAvailable(
                (complete ? 3.0 : 1.0) * (double) a.storedEntries() * a.type().bytes());
        context.advance(0);
        double norm = Finite.normWithHeadroom("the matrix", a);
        // A wide matrix needs the reduction anyway, before or after, to make T square.
        boolean rectangular = a.rows() < a.columns() || a.rows() >= REDUCTION_RATIO * a.columns();
        UtvFactors utv = complete && rectangular
                ? ReductionToSquare.factorThrough(
                        a, options.u(), options.v(), (square, into) -> sweep(square, norm, into), arena)
                : sweep(a, norm, arena);
        Utv result = new Utv(utv, ScaledRank.ifNeeded(a, utv, arena));
        context.finish();
        return result;
    }

    private UtvFactors sweep(Matrix a, double norm, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            boolean complete = EarlyStop.takesAllSteps(target, a);
            Arena leftArena = complete && options.u() ? arena : scratch;
            Arena rightArena = complete && options.v() ? arena : scratch;
            UtvSweep sweep = new UtvSweep(
                    a, new EarlyStop(target, norm), blocking, options.powerSteps(), leftArena, rightArena, scratch);
            EarlyStop.Kept kept = sweep.run(context.within(0, 0.75));
            int k = kept.steps();
            Matrix t = sweep.upperRows(k, k == a.columns() ? arena : scratch);
            Matrix u = options.u() ? sweep.formU(k, arena) : null;
            context.advance(0.88);
            if (k == a.columns()) {
                return new UtvFactors(a.rows(), k, u, t, options.v() ? sweep.formV(k, arena) : null, kept.error());
            }
            // Reduce the k×n trapezoid to a triangle by reflectors, which join V.
            // Rows keep their norms, so every truncation keeps its error.
            ReductionToSquare reduction = new ReductionToSquare(t, scratch);
            Matrix v = null;
            if (options.v()) {
                v = reduction.expand(Matrix.identity(a.type(), k, k, scratch), arena);
                sweep.applyV(v);
            }
            return new UtvFactors(a.rows(), a.columns(), u, reduction.triangle().toDense(arena), v, kept.error());
        }
    }
}
