package org.randnla.factor;

import java.lang.foreign.Arena;
import java.util.Objects;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.Scratch;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;
import org.randnla.support.qr.Blocking;
import org.randnla.support.qr.EarlyStop;
import org.randnla.support.qr.QrDriver;
import org.randnla.support.qr.QrFactors;
import org.randnla.support.qr.QrMethod;

/**
 * Column-pivoted QR of any shape, at close to the cost of unpivoted QR.
 *
 * {@snippet :
 * Qr qr = PivotedQr.complete().compute(a, arena);
 * Matrix x = qr.solve(b, arena);
 * }
 *
 * <p>It is HQRRP (§16.6), or CQRRPT (arXiv:2311.08316) for a tall matrix. It takes O(mnk) operations for k steps, and
 * one copy of A unless it works in place. Settings are immutable and thread-safe; each method returns a new object, or
 * throws {@link IllegalArgumentException} for a value out of range.
 */
public final class PivotedQr {
    /** The ways to pivot. More may be added. */
    public enum Method {
        /**
         * For an early stop, HQRRP. Otherwise LAPACK up to 400,000 entries; CQRRPT from 12 rows for each column on,
         * unless in place; LAPACK up to 128 rows; and HQRRP for the rest.
         */
        AUTOMATIC,
        /**
         * Blocked Householder QR with pivots from a sketch (§16.6). It is the only one that an early stop makes
         * cheaper.
         */
        HQRRP,
        /**
         * Preconditioned Cholesky QR (arXiv:2311.08316), which leaves Q explicit. It falls back on HQRRP if the matrix
         * has fewer than 2n rows or is numerically rank-deficient, or if the sketch proves to be distorted.
         */
        CQRRPT,
        /** LAPACK's {@code geqp3}. */
        LAPACK
    }

    /** In place, a matrix no wider than a block, or of so few entries, is copied in case its rank is in doubt. */
    private static final int COPIED_SIDE = 64;

    private static final int COPIED_ENTRIES = 1 << 22;

    private final RankTarget target;
    private final Method method;
    private final Blocking blocking;
    private final RunContext context;

    private PivotedQr(RankTarget target, Method method, Blocking blocking, RunContext context) {
        this.target = target;
        this.method = method;
        this.blocking = blocking;
        this.context = context;
    }

    private static PivotedQr of(RankTarget target) {
        return new PivotedQr(target, Method.AUTOMATIC, Blocking.DEFAULT, RunContext.DEFAULT);
    }

    /** Takes all min(m, n) steps. */
    public static PivotedQr complete() {
        return of(new RankTarget.Complete());
    }

    /**
     * Stops after k = {@code rank} steps, in O(mnk) time.
     *
     * @param rank at least 1; {@link #compute} refuses one above min(m, n)
     */
    public static PivotedQr rank(int rank) {
        return of(new RankTarget.Fixed(rank));
    }

    /**
     * Keeps the fewest steps that bring the Frobenius error, relative to ‖A‖, within the tolerance.
     *
     * @param tolerance above 0 and below 1
     */
    public static PivotedQr tolerance(double tolerance) {
        return of(new RankTarget.Tolerance(tolerance));
    }

    /** The algorithm. The default is {@link Method#AUTOMATIC}. */
    public PivotedQr method(Method method) {
        return new PivotedQr(target, Objects.requireNonNull(method, "method"), blocking, context);
    }

    /**
     * The columns in a block of HQRRP, at least 1. The default is 64; except with a tolerance, it is 128 from min(m, n)
     * = 1,500 on, and 192 from 3,500 on.
     */
    public PivotedQr blockSize(int blockSize) {
        return new PivotedQr(target, method, blocking.withSize(blockSize), context);
    }

    /** The candidates for pivots that HQRRP takes beyond a block's size, at least 0. The default is 8. */
    public PivotedQr oversampling(int oversampling) {
        return new PivotedQr(target, method, blocking.withOversampling(oversampling), context);
    }

    /** The kind of the sketch. The default is Gaussian for HQRRP and sparse signs for CQRRPT. */
    public PivotedQr embedding(EmbeddingKind kind) {
        return new PivotedQr(target, method, blocking, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public PivotedQr seed(long seed) {
        return new PivotedQr(target, method, blocking, context.withSeed(seed));
    }

    /** Reports after each block, on the calling thread. By default nothing is reported. */
    public PivotedQr progress(ProgressListener listener) {
        return new PivotedQr(target, method, blocking, context.withListener(listener));
    }

    /**
     * Factors a copy of A.
     *
     * @param a m×n, in any layout; it is not changed, and the result does not read it
     * @param arena holds the result, which takes about as much memory as A, even after an early stop, and a
     *     few times that if the {@linkplain Qr#rank() rank} needs a second factorization
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds NaN or infinity, or its norm is near
     *     overflow
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Qr compute(Matrix a, Arena arena) {
        QrFactors qr = driver().factor(a, arena);
        return new Qr(qr, ScaledRank.ifNeeded(a, qr, arena));
    }

    /**
     * Factors A in its own memory, with O((m + n)·block) more, or a copy of up to 2²² entries. The layout is that of {@code geqp3}: R on and above the
     * diagonal, and below it the reflectors, whose scalars are {@link Qr#tau}. After an early stop at k steps, the
     * entries past both row and column k are of no use.
     *
     * <p>If the arguments are refused, A is unchanged. If the work is interrupted, A is lost.
     *
     * @param a m×n, writable, column-major and not conjugated. The result reads it, so it must not change or be freed
     *     while the result is in use.
     * @param arena holds the triangular factors of the block reflectors
     * @throws IllegalArgumentException as {@link #compute} does, or for another layout, or for the method CQRRPT
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Qr computeInPlace(Matrix a, Arena arena) {
        boolean small = Math.min(a.rows(), a.columns()) <= COPIED_SIDE || a.storedEntries() <= COPIED_ENTRIES;
        try (Scratch scratch = Scratch.open()) {
            Matrix copy = small && EarlyStop.takesAllSteps(target, a) ? a.toDense(scratch) : null;
            QrFactors qr = driver().factorInPlace(a, arena);
            return new Qr(qr, copy == null ? null : ScaledRank.ifNeeded(copy, qr, arena));
        }
    }

    private QrDriver driver() {
        return new QrDriver(target, QrMethod.valueOf(method.name()), blocking, context);
    }
}
