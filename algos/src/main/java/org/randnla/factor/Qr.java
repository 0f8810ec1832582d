package org.randnla.factor;

import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Pivoting;
import org.randnla.internal.lapack.Reflectors;

/** A column-pivoted QR factorization A[:, pivots] = QR, in k = {@link #steps} steps. */
public final class Qr extends RankRevealing {
    private final LinearOperator q;
    private final @Nullable Reflectors reflectors;
    private final int[] pivots;
    private final PivotedQr.Method method;

    private Qr(
            LinearOperator q,
            @Nullable Reflectors reflectors,
            Matrix r,
            int[] pivots,
            TrailingError remainder,
            PivotedQr.Method method) {
        super(q.rows(), r.columns(), r, remainder);
        this.q = q;
        this.reflectors = reflectors;
        this.pivots = pivots;
        this.method = method;
    }

    /** From a matrix that holds R and the reflectors. */
    static Qr packed(Matrix packed, Pivoting.Factors factors, Extent.Cut cut, PivotedQr.Method method) {
        int k = cut.steps();
        Reflectors kept = factors.q.leading(k);
        LinearOperator q = LinearOperator.of(
                packed.type(),
                packed.rows(),
                k,
                (x, y) -> {
                    y.rowBlock(0, k).copyFrom(x);
                    kept.applyInPlace(y);
                },
                (x, y) -> {
                    try (Scratch scratch = Scratch.open()) {
                        Matrix whole = x.toDense(scratch);
                        kept.applyAdjointInPlace(whole);
                        y.copyFrom(whole.rowBlock(0, k));
                    }
                });
        return new Qr(q, kept, packed.rowBlock(0, k), factors.pivots, cut.remainder(), method);
    }

    static Qr explicit(Matrix q, Matrix r, int[] pivots, Extent.Cut cut, PivotedQr.Method method) {
        return new Qr(
                q.columnBlock(0, cut.steps()).asReadOnly(),
                null,
                r.rowBlock(0, cut.steps()),
                pivots,
                cut.remainder(),
                method);
    }

    /** Q, m×k, as an operator. Applying it does not form it. */
    public LinearOperator q() {
        return q;
    }

    /**
     * Q as a column-major matrix that lives as long as {@code arena}. It is read-only if the method left Q explicit in that
     * same arena, and then costs nothing.
     */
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

    /**
     * The k scalars of the reflectors as a column: LAPACK's {@code tau}.
     *
     * @throws IllegalStateException if the method was CQRRPT, which has no reflectors
     */
    public Matrix tau(Arena arena) {
        if (reflectors == null) {
            throw new IllegalStateException(method + " makes no reflectors; ask for HQRRP, or factor in place");
        }
        return reflectors.scalars(arena);
    }

    /** The method that did the work, which is never {@code AUTOMATIC}. */
    public PivotedQr.Method method() {
        return method;
    }

    @Override
    LinearOperator left() {
        return q;
    }

    @Override
    LinearOperator right() {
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
