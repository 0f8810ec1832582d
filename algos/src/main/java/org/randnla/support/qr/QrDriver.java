package org.randnla.support.qr;

import java.lang.foreign.Arena;
import java.util.Optional;
import org.randnla.Matrix;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RankTarget;
import org.randnla.support.RunContext;

/** Checks a matrix, chooses among {@link Hqrrp}, {@link Cqrrpt} and {@code geqp3}, and runs that pivoted QR. */
public record QrDriver(RankTarget target, QrMethod method, Blocking blocking, RunContext context) {
    /** Up to this many entries the matrix stays in the cache, where the unblocked half of {@code geqp3} is fast. */
    private static final long SMALL_ENTRIES = 400_000;

    /** A sketch of a matrix with so few rows is hardly smaller than the matrix. */
    private static final int FEW_ROWS = 128;

    /** From this ratio of rows to columns on, CQRRPT beats HQRRP. */
    private static final int TALL_RATIO = 12;

    /** Takes all min(m, n) steps, by the fastest method. */
    public static QrDriver complete(RunContext context) {
        return new QrDriver(new RankTarget.Complete(), QrMethod.AUTOMATIC, Blocking.DEFAULT, context);
    }

    /** Factors a matrix of any layout into {@code arena}. */
    public QrFactors factor(Matrix a, Arena arena) {
        EarlyStop stop = begin(a);
        Matrix work = Matrix.zeros(a.type(), a.rows(), a.columns(), arena);
        boolean tall = suitsCholesky(a);
        Optional<QrFactors> byCholesky = tall ? Cqrrpt.tryFactor(a, stop, context, work, arena) : Optional.empty();
        QrFactors qr = byCholesky.orElseGet(() -> {
            work.copyFrom(a);
            return byHouseholder(work, stop, context.within(tall ? 0.4 : 0, 1), arena);
        });
        context.finish();
        return qr;
    }

    /** Overwrites a column-major matrix as {@code geqp3} does. The result reads it. */
    public QrFactors factorInPlace(Matrix a, Arena arena) {
        Lapack.checkOverwritable(a);
        if (method == QrMethod.CQRRPT) {
            throw new IllegalArgumentException("method CQRRPT cannot leave the layout of geqp3; use compute");
        }
        QrFactors qr = byHouseholder(a, begin(a), context, arena);
        context.finish();
        return qr;
    }

    /** Refuses a rank that is too large before it reads the entries. */
    private EarlyStop begin(Matrix a) {
        int _ = target.largestRank(a.rows(), a.columns());
        context.advance(0);
        return new EarlyStop(target, Finite.normWithHeadroom("the matrix", a));
    }

    private boolean suitsCholesky(Matrix a) {
        boolean wanted = method == QrMethod.CQRRPT
                || (method == QrMethod.AUTOMATIC
                        && EarlyStop.takesAllSteps(target, a)
                        && a.storedEntries() > SMALL_ENTRIES
                        && a.rows() / TALL_RATIO >= a.columns());
        return wanted && a.columns() > 0 && a.rows() / Cqrrpt.SKETCH_RATIO >= a.columns();
    }

    private QrFactors byHouseholder(Matrix a, EarlyStop stop, RunContext stage, Arena arena) {
        int full = Math.min(a.rows(), a.columns());
        boolean small =
                EarlyStop.takesAllSteps(target, a) && (a.storedEntries() <= SMALL_ENTRIES || a.rows() <= FEW_ROWS);
        if (full > 0 && (method == QrMethod.LAPACK || (method == QrMethod.AUTOMATIC && small))) {
            stage.advance(0);
            Pivoting.Factors factors = Pivoting.qrInPlace(a, arena);
            return QrFactors.packed(a, factors, stop.keep(a, full), QrMethod.LAPACK);
        }
        return Hqrrp.factorInPlace(a, stop, blocking, stage, arena);
    }
}
