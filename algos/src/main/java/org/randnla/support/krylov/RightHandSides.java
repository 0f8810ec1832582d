package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.operator.Operators;

/**
 * The right-hand sides B, checked, and scaled by powers of two to norms near 1, so that squares neither overflow nor
 * underflow.
 */
public final class RightHandSides {
    private final Matrix scaled;
    private final double[] norms;
    private final double[] scales;

    public RightHandSides(LinearOperator a, Matrix b, Scratch scratch) {
        check(a, b);
        norms = Columns.norms(b);
        scales = Columns.powerOfTwoScale(norms);
        scaled = scale(b, scratch);
    }

    /** Refuses a B that does not fit A, or is not finite. */
    public static void check(LinearOperator a, Matrix b) {
        Operators.checkBlock("b", b, a.type(), a.rows());
    }

    /** The scaled B. */
    public Matrix b() {
        return scaled;
    }

    public int count() {
        return norms.length;
    }

    /** The norm of a scaled column. */
    public double norm(int column) {
        return norms[column] * scales[column];
    }

    /** A copy of a block, with its columns scaled as those of B were. */
    Matrix scale(Matrix block, Arena arena) {
        Matrix copy = block.toDense(arena);
        Columns.scale(scales, copy);
        return copy;
    }

    /** The largest ‖r‖/‖b‖ among the columns, from residual norms of the scaled system. */
    public double relative(double[] residualNorms) {
        return IntStream.range(0, count())
                .mapToDouble(j -> norms[j] == 0 ? 0 : residualNorms[j] / norm(j))
                .max()
                .orElse(0);
    }

    /** Copies a solution of the scaled system into {@code arena}, and undoes the scaling. */
    public IterationResult result(Matrix x, double[] residualNorms, Convergence convergence, Arena arena) {
        Matrix unscaled = x.toDense(arena);
        Columns.scale(Columns.reciprocals(scales), unscaled);
        if (!Double.isFinite(unscaled.frobeniusNorm())) {
            throw overflow(x.type());
        }
        double[] residuals = new double[count()];
        Arrays.setAll(residuals, j -> residualNorms[j] / scales[j]);
        return new IterationResult(unscaled, residuals, relative(residualNorms), convergence.history());
    }

    /** The exception for a solution that its type cannot hold. */
    public static NumericalException overflow(ElementType type) {
        return new NumericalException("the solution is too large for " + type + ", which ends at "
                + Convergence.format(type.isSingle() ? Float.MAX_VALUE : Double.MAX_VALUE) + "; "
                + (type.isSingle() ? "use double precision" : "change the units of the matrix or the right-hand side"));
    }

    /** Overwrites {@code residual} with the scaled B − AX, and returns the norms of its columns. */
    public double[] residual(LinearOperator a, Matrix x, Matrix residual) {
        a.apply(x.asReadOnly(), residual);
        Blas.add(1, scaled, -1, residual);
        Finite.requireFiniteProduct(residual);
        return Columns.norms(residual);
    }
}
