package org.randnla.factor;

import java.lang.foreign.Arena;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Checks;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;

/**
 * Blocked randUTV (§16.7): a factorization A = UTV* of any shape that reveals rank almost as well as the SVD, at a
 * fraction of its cost, and can stop early.
 *
 * {@snippet :
 * Utv utv = RandomizedUtv.tolerance(1e-8).compute(a, arena);
 * }
 *
 * <p>It works on a copy of A, and holds up to as much again for V. Settings are immutable and thread-safe; each method
 * returns a new object.
 *
 * <p>It takes O((q + 1)mnk) operations for k steps with q power steps each.
 */
public final class RandomizedUtv {
    private static final int DEFAULT_POWER_STEPS = 2;
    private static final int DEFAULT_OVERSAMPLING = 8;

    /** From this ratio of its sides on, a matrix is first reduced to a square by unpivoted QR. */
    private static final double OBLONG = 1.5;

    private record Work(int powerSteps, boolean u, boolean v) {}

    private final Extent extent;
    private final Work work;
    private final Blocking blocking;
    private final RunContext context;

    private RandomizedUtv(Extent extent, Work work, Blocking blocking, RunContext context) {
        this.extent = extent;
        this.work = work;
        this.blocking = blocking;
        this.context = context;
    }

    private static RandomizedUtv of(Extent extent) {
        return new RandomizedUtv(
                extent,
                new Work(DEFAULT_POWER_STEPS, true, true),
                new Blocking(0, DEFAULT_OVERSAMPLING),
                RunContext.DEFAULT);
    }

    /** Takes all min(m, n) steps. */
    public static RandomizedUtv complete() {
        return of(Extent.COMPLETE);
    }

    /** Stops after {@code rank} steps, from 1 to min(m, n), in O(mnk) time. */
    public static RandomizedUtv rank(int rank) {
        return of(Extent.toRank(rank));
    }

    /** Stops at the first step at which the relative Frobenius error is within the tolerance. */
    public static RandomizedUtv tolerance(double tolerance) {
        return of(Extent.toTolerance(tolerance));
    }

    /** The power steps q for each block. The default is 2; each costs about a sixth of the whole. */
    public RandomizedUtv powerSteps(int steps) {
        return with(new Work(Checks.atLeast("steps", steps, 0), work.u(), work.v()));
    }

    /** Does not form U, which solving and truncating need. */
    public RandomizedUtv withoutU() {
        return with(new Work(work.powerSteps(), false, work.v()));
    }

    /** Does not form V, which solving, truncating and the null space need. */
    public RandomizedUtv withoutV() {
        return with(new Work(work.powerSteps(), work.u(), false));
    }

    private RandomizedUtv with(Work changed) {
        return new RandomizedUtv(extent, changed, blocking, context);
    }

    /** The columns in a block. The default grows with the matrix. */
    public RandomizedUtv blockSize(int blockSize) {
        return new RandomizedUtv(extent, work, blocking.withSize(blockSize), context);
    }

    /** The samples beyond a block's size, which sharpen its last values. The default is 8. */
    public RandomizedUtv oversampling(int oversampling) {
        return new RandomizedUtv(extent, work, blocking.withOversampling(oversampling), context);
    }

    /** The kind of the test matrices. The default is Gaussian. */
    public RandomizedUtv embedding(EmbeddingKind kind) {
        return new RandomizedUtv(extent, work, blocking, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public RandomizedUtv seed(long seed) {
        return new RandomizedUtv(extent, work, blocking, context.withSeed(seed));
    }

    /** Reports after each block. */
    public RandomizedUtv progress(ProgressListener listener) {
        return new RandomizedUtv(extent, work, blocking, context.withListener(listener));
    }

    /**
     * Factors a matrix of any layout into {@code arena}.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Utv compute(Matrix a, Arena arena) {
        boolean complete = extent.isCompleteFor(a);
        NativeMemory.checkAvailable(
                (complete ? 3.0 : 1.0) * (double) a.storedEntries() * a.type().bytes());
        context.advance(0);
        double norm = Finite.normWithHeadroom("the matrix", a);
        // A wide matrix needs the reduction anyway, before or after, to make T square.
        boolean oblong = a.rows() < a.columns() || a.rows() >= OBLONG * a.columns();
        Utv utv = complete && oblong
                ? ReductionToSquare.around(a, work.u(), work.v(), (square, into) -> sweep(square, norm, into), arena)
                : sweep(a, norm, arena);
        context.finish();
        return utv;
    }

    private Utv sweep(Matrix a, double norm, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            boolean complete = extent.isCompleteFor(a);
            Arena leftHome = complete && work.u() ? arena : scratch;
            Arena rightHome = complete && work.v() ? arena : scratch;
            UtvSweep sweep = new UtvSweep(a, extent, blocking, work.powerSteps(), leftHome, rightHome, scratch);
            Extent.Cut cut = sweep.run(extent, norm, context.within(0, 0.75));
            int k = cut.steps();
            Matrix t = sweep.upperRows(k, k == a.columns() ? arena : scratch);
            Matrix u = work.u() ? sweep.formU(k, arena) : null;
            context.advance(0.88);
            if (k == a.columns()) {
                return new Utv(a.rows(), k, u, t, work.v() ? sweep.formV(k, arena) : null, cut.remainder());
            }
            // Fold the columns past k into V. Rows keep their norms, so every truncation keeps its error.
            ReductionToSquare folded = new ReductionToSquare(t, scratch);
            Matrix v = null;
            if (work.v()) {
                v = folded.expand(Matrix.identity(a.type(), k, k, scratch), arena);
                sweep.applyV(v);
            }
            return new Utv(a.rows(), a.columns(), u, folded.triangle().toDense(arena), v, cut.remainder());
        }
    }
}
