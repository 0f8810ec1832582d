package org.randnla.factor;

import java.lang.foreign.Arena;
import java.util.Objects;
import java.util.Optional;
import org.randnla.Matrix;
import org.randnla.ProgressListener;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Finite;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;

/**
 * Column-pivoted QR of any shape, at close to the cost of unpivoted QR.
 *
 * {@snippet :
 * Qr qr = PivotedQr.complete().compute(a, arena);
 * Matrix x = qr.solve(b, arena);
 * }
 *
 * <p>It is HQRRP (§16.6), or CQRRPT (arXiv:2311.08316) for a tall matrix. It takes O(mnk) operations for k steps, and
 * one copy of A unless it works in place. Settings are immutable and thread-safe; each method returns a new object.
 */
public final class PivotedQr {
    /** The ways to pivot. More may be added. */
    public enum Method {
        /** The fastest of the others for the shape and the extent. */
        AUTOMATIC,
        /** Blocked Householder QR with pivots from a sketch (§16.6). Its cost follows the steps that it takes. */
        HQRRP,
        /**
         * Preconditioned Cholesky QR (arXiv:2311.08316), which leaves Q explicit. It gives way to HQRRP if the matrix has
         * fewer than 2n rows or is numerically rank-deficient.
         */
        CQRRPT,
        /** LAPACK's {@code geqp3}. */
        LAPACK
    }

    private static final int DEFAULT_OVERSAMPLING = 8;

    /** Up to this many entries the matrix stays in the cache, where the unblocked half of {@code geqp3} is fast. */
    private static final long SMALL = 400_000;

    /** A sketch of a matrix with so few rows is hardly smaller than the matrix. */
    private static final int FLAT = 128;

    /** From this ratio of rows to columns on, CQRRPT beats HQRRP. */
    private static final int TALL = 12;

    private final Extent extent;
    private final Method method;
    private final Blocking blocking;
    private final RunContext context;

    private PivotedQr(Extent extent, Method method, Blocking blocking, RunContext context) {
        this.extent = extent;
        this.method = method;
        this.blocking = blocking;
        this.context = context;
    }

    private static PivotedQr of(Extent extent) {
        return new PivotedQr(extent, Method.AUTOMATIC, new Blocking(0, DEFAULT_OVERSAMPLING), RunContext.DEFAULT);
    }

    /** Takes all min(m, n) steps. */
    public static PivotedQr complete() {
        return of(Extent.COMPLETE);
    }

    /** Stops after {@code rank} steps, from 1 to min(m, n), in O(mnk) time. */
    public static PivotedQr rank(int rank) {
        return of(Extent.toRank(rank));
    }

    /** Stops at the first step at which the relative Frobenius error is within the tolerance. */
    public static PivotedQr tolerance(double tolerance) {
        return of(Extent.toTolerance(tolerance));
    }

    /** Overrides the choice by shape. */
    public PivotedQr method(Method method) {
        return new PivotedQr(extent, Objects.requireNonNull(method, "method"), blocking, context);
    }

    /** The columns in a block of HQRRP. The default grows with the matrix. */
    public PivotedQr blockSize(int blockSize) {
        return new PivotedQr(extent, method, blocking.withSize(blockSize), context);
    }

    /** The candidates for pivots beyond a block's size. The default is 8. */
    public PivotedQr oversampling(int oversampling) {
        return new PivotedQr(extent, method, blocking.withOversampling(oversampling), context);
    }

    /** The kind of the sketch. The default is Gaussian for HQRRP and sparse signs for CQRRPT. */
    public PivotedQr embedding(EmbeddingKind kind) {
        return new PivotedQr(extent, method, blocking, context.withEmbedding(kind));
    }

    /** The seed of all randomness. The default is fixed, so results repeat. */
    public PivotedQr seed(long seed) {
        return new PivotedQr(extent, method, blocking, context.withSeed(seed));
    }

    /** Reports after each block. */
    public PivotedQr progress(ProgressListener listener) {
        return new PivotedQr(extent, method, blocking, context.withListener(listener));
    }

    /**
     * Factors a matrix of any layout into {@code arena}, which takes one matrix of its size.
     *
     * @throws IllegalArgumentException if the rank exceeds min(m, n), or A holds NaN or infinity
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public Qr compute(Matrix a, Arena arena) {
        double norm = begin(a);
        Matrix work = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        boolean tall = suitsCholesky(a);
        Optional<Qr> byCholesky = tall ? Cqrrpt.tryFactor(a, norm, extent, context, work, arena) : Optional.empty();
        Qr qr = byCholesky.orElseGet(() -> {
            work.copyFrom(a);
            return byHouseholder(work, norm, context.within(tall ? 0.4 : 0, 1), arena);
        });
        context.finish();
        return qr;
    }

    /**
     * Factors a writable column-major matrix in its own memory, with O((m + n)·block) more. The layout is that of {@code
     * geqp3}: R on and above the diagonal, and below it the reflectors, whose scalars are {@link Qr#tau}. After an early
     * stop at k steps, the entries past both row and column k are of no use. The result reads A, which must not change.
     *
     * <p>If the arguments are refused, A is unchanged. If the work is interrupted, A is lost.
     *
     * @throws IllegalArgumentException as {@link #compute} does, or for another layout, or for the method CQRRPT
     */
    public Qr computeInPlace(Matrix a, Arena arena) {
        Lapack.checkOverwritable(a);
        if (method == Method.CQRRPT) {
            throw new IllegalArgumentException("method CQRRPT cannot leave the layout of geqp3; use compute");
        }
        Qr qr = byHouseholder(a, begin(a), context, arena);
        context.finish();
        return qr;
    }

    private double begin(Matrix a) {
        int _ = extent.mostSteps(a);
        context.advance(0);
        return Finite.normWithHeadroom("the matrix", a);
    }

    private boolean suitsCholesky(Matrix a) {
        boolean wanted = method == Method.CQRRPT
                || (method == Method.AUTOMATIC
                        && extent.isCompleteFor(a)
                        && a.storedEntries() > SMALL
                        && a.rows() / TALL >= a.columns());
        return wanted && a.columns() > 0 && a.rows() / Cqrrpt.SKETCH_RATIO >= a.columns();
    }

    private Qr byHouseholder(Matrix a, double norm, RunContext stage, Arena arena) {
        int full = Math.min(a.rows(), a.columns());
        boolean small = extent.isCompleteFor(a) && (a.storedEntries() <= SMALL || a.rows() <= FLAT);
        if (full > 0 && (method == Method.LAPACK || (method == Method.AUTOMATIC && small))) {
            stage.advance(0);
            Pivoting.Factors factors = Pivoting.qrInPlace(a, arena);
            return Qr.packed(a, factors, extent.cut(a, full, norm), Method.LAPACK);
        }
        return Hqrrp.factorInPlace(a, norm, extent, blocking.sizeFor(a, extent), blocking.oversampling(), stage, arena);
    }
}
