package org.randnla.support.qr;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.lapack.Reflectors;

/** A column-pivoted QR factorization A[:, pivots] = QR, in k = {@link #steps} steps. */
public final class QrFactors extends RevealingFactors {
    private final LinearOperator q;
    private final @Nullable Reflectors reflectors;
    private final int[] pivots;
    private final QrMethod method;

    private QrFactors(
            LinearOperator q,
            @Nullable Reflectors reflectors,
            Matrix r,
            int[] pivots,
            TrailingError trailingError,
            QrMethod method) {
        super(q.rows(), r.columns(), r, trailingError);
        this.q = q;
        this.reflectors = reflectors;
        this.pivots = pivots;
        this.method = method;
    }

    /** From a matrix that holds R and the reflectors. */
    static QrFactors packed(Matrix packed, Pivoting.Factors factors, EarlyStop.Kept kept, QrMethod method) {
        int k = kept.steps();
        Reflectors leading = factors.q.leading(k);
        LinearOperator q = LinearOperator.of(
                packed.type(),
                packed.rows(),
                k,
                (x, y) -> {
                    y.rowBlock(0, k).copyFrom(x);
                    leading.applyInPlace(y);
                },
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix whole = x.toDense(scratch);
                        leading.applyAdjointInPlace(whole);
                        y.copyFrom(whole.rowBlock(0, k));
                    }
                });
        return new QrFactors(q, leading, packed.rowBlock(0, k), factors.pivots, kept.error(), method);
    }

    static QrFactors explicit(Matrix q, Matrix r, int[] pivots, EarlyStop.Kept kept, QrMethod method) {
        return new QrFactors(
                q.columnBlock(0, kept.steps()).asReadOnly(),
                null,
                r.rowBlock(0, kept.steps()),
                pivots,
                kept.error(),
                method);
    }

    /** Q, m×k, as an operator. Applying it does not form it. */
    public LinearOperator q() {
        return q;
    }

    /** Q as a column-major matrix in {@code arena}: a read-only view if it is explicit there already. */
    public Matrix formQ(Arena arena) {
        if (reflectors == null) {
            Matrix explicit = (Matrix) q;
            return explicit.segment().scope().equals(arena.scope()) ? explicit : explicit.toDense(arena);
        }
        Matrix formed = Matrix.zeros(type(), rows(), steps(), arena);
        reflectors.form(formed);
        return formed;
    }

    /** A copy of R: k×n, upper trapezoidal and column-major. */
    public Matrix formR(Arena arena) {
        return upperRows(steps(), arena);
    }

    /** The column of A that is column j of QR, for each j, as a new array. */
    public int[] pivots() {
        return pivots.clone();
    }

    /** LAPACK's {@code tau}, as a column. */
    public Matrix tau(Arena arena) {
        if (reflectors == null) {
            throw new IllegalStateException(method + " makes no reflectors; ask for HQRRP, or factor in place");
        }
        return reflectors.scalars(arena);
    }

    /** The method that did the work, which is never {@code AUTOMATIC}. */
    public QrMethod method() {
        return method;
    }

    @Override
    public LinearOperator left() {
        return q;
    }

    @Override
    public LinearOperator right() {
        return LinearOperator.of(
                type(), columns(), columns(), (x, y) -> permuteRows(x, y, false), (x, y) -> permuteRows(x, y, true));
    }

    private void permuteRows(Matrix x, Matrix y, boolean inverse) {
        for (int j = 0; j < x.columns(); j++) {
            for (int i = 0; i < pivots.length; i++) {
                int from = inverse ? pivots[i] : i;
                y.set(inverse ? i : pivots[i], j, x.getReal(from, j), x.getImaginary(from, j));
            }
        }
    }
}
