package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.operator.Operators;

/** The right-hand sides B, checked, and scaled exactly to norms near 1 so that no square leaves the range. */
final class RightHandSides {
    private final Matrix scaled;
    private final double[] norms;
    private final double[] scales;

    RightHandSides(LinearOperator a, Matrix b, Scratch scratch) {
        check(a, b);
        norms = Columns.norms(b);
        scales = Columns.balancing(norms);
        scaled = scale(b, scratch);
    }

    static void check(LinearOperator a, Matrix b) {
        Operators.checkBlock("b", b, a.type(), a.rows());
    }

    /** The scaled B. */
    Matrix b() {
        return scaled;
    }

    int count() {
        return norms.length;
    }

    /** The norm of a scaled column. */
    double norm(int column) {
        return norms[column] * scales[column];
    }

    /** A copy of a block in the units of the scaled B. */
    Matrix scale(Matrix block, Arena arena) {
        Matrix copy = block.toDense(arena);
        Columns.scale(scales, copy);
        return copy;
    }

    /** The largest share of its side among norms in the scaled units. */
    double relative(double[] residualNorms) {
        return IntStream.range(0, count())
                .mapToDouble(j -> norms[j] == 0 ? 0 : residualNorms[j] / norm(j))
                .max()
                .orElse(0);
    }

    /** The solution in the caller's units, from one in the scaled units. */
    Solution solution(Matrix x, double[] residualNorms, Convergence convergence, Arena arena) {
        Matrix unscaled = x.toDense(arena);
        Columns.scale(Columns.reciprocals(scales), unscaled);
        if (!Double.isFinite(unscaled.frobeniusNorm())) {
            throw new NumericalException("the solution is too large for " + x.type());
        }
        double[] residuals = new double[count()];
        Arrays.setAll(residuals, j -> residualNorms[j] / scales[j]);
        return new Solution(unscaled, residuals, relative(residualNorms), convergence.history());
    }

    /** Overwrites {@code residual} with the scaled B − AX, and returns the norms of its columns. */
    double[] residual(LinearOperator a, Matrix x, Matrix residual) {
        a.apply(x.asReadOnly(), residual);
        Blas.add(1, scaled, -1, residual);
        Finite.requireFiniteProduct(residual);
        return Columns.norms(residual);
    }
}
