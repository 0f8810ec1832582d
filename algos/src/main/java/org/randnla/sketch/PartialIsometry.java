package org.randnla.sketch;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.lapack.Reflectors;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.SeededMap;

/** A Haar-distributed partial isometry (§8.9), times √(n/d) if d is below n so that it is isotropic. */
final class PartialIsometry extends SeededMap implements Embedding {
    PartialIsometry(ElementType type, int rows, int columns, long seed) {
        super("partial isometry", type, rows, columns, seed);
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        try (Scratch scratch = Scratch.open()) {
            toDense(scratch).apply(x, y);
        }
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        try (Scratch scratch = Scratch.open()) {
            toDense(scratch).applyAdjoint(x, y);
        }
    }

    @Override
    public Matrix toDense(Arena arena) {
        int longer = Math.max(rows(), columns());
        Matrix q = stream.gaussian(type(), longer, Math.min(rows(), columns()), arena);
        try (Scratch scratch = Scratch.open()) {
            Reflectors reflectors = Lapack.qrInPlace(q, scratch);
            // Q is Haar-distributed only with the signs that make R's diagonal, which is real, positive.
            double[] scales = new double[q.columns()];
            Arrays.setAll(scales, j -> Math.copySign(Math.sqrt((double) longer / rows()), q.getReal(j, j)));
            reflectors.form(q);
            Columns.scale(scales, q);
        }
        return rows() < columns() ? q.adjoint() : q;
    }
}
