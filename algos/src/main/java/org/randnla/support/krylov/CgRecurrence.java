package org.randnla.support.krylov;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;

/** The steps of preconditioned conjugate gradients, for each column with scalars of its own. */
public final class CgRecurrence implements Recurrence {
    private final LinearOperator a;
    private final @Nullable LinearOperator preconditioner;
    private final Matrix x;
    private final Matrix r;
    private final Matrix direction;

    /** The preconditioned residual, and then A times the search direction. */
    private final Matrix work;

    private double[] norms;

    /** r*z for each column, where z is the preconditioned residual. */
    private double[] rho;

    /** Starts from X with the residual R, both of which it overwrites. */
    public CgRecurrence(
            LinearOperator a, @Nullable LinearOperator preconditioner, Matrix x, Matrix r, Scratch scratch) {
        this.a = a;
        this.preconditioner = preconditioner;
        this.x = x;
        this.r = r;
        direction = Matrix.zeros(r.type(), r.rows(), r.columns(), scratch);
        work = Matrix.zeros(r.type(), r.rows(), r.columns(), scratch);
        norms = Columns.norms(r);
        rho = new double[r.columns()];
    }

    @Override
    public boolean step(double[] targets) {
        IntPredicate active = j -> norms[j] > targets[j];
        Matrix z = r;
        if (preconditioner != null) {
            preconditioner.apply(r.asReadOnly(), work);
            z = work;
        }
        double[] previousRho = rho;
        rho = checkedDots(r, z);
        Columns.combine(
                j -> active.test(j) ? 1 : 0,
                z,
                j -> active.test(j) && previousRho[j] > 0 ? rho[j] / previousRho[j] : 0,
                direction);
        a.apply(direction.asReadOnly(), work);
        double[] curvatures = checkedDots(direction, work);
        double[] alpha = new double[norms.length];
        Arrays.setAll(alpha, j -> active.test(j) ? rho[j] / curvatures[j] : 0);
        if (!IntStream.range(0, alpha.length)
                .filter(active)
                .allMatch(j -> rho[j] > 0 && alpha[j] > 0 && Double.isFinite(alpha[j]))) {
            return false;
        }
        Columns.combine(j -> alpha[j], direction, _ -> 1, x);
        Columns.combine(j -> -alpha[j], work, _ -> 1, r);
        norms = Columns.norms(r);
        return Arrays.stream(norms).allMatch(Double::isFinite);
    }

    private static double[] checkedDots(Matrix input, Matrix product) {
        double[] dots = Columns.dots(input, product);
        if (!Arrays.stream(dots).allMatch(Double::isFinite)) {
            Finite.requireFiniteProduct(product);
        }
        return dots;
    }

    @Override
    public double[] residualNorms() {
        return norms;
    }
}
