package org.randnla.solve;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.SketchPreconditioner;

/** The [X; S] of least norm with T*X + δS = B, as far as B is in the range. It is kept in the form [T; δI]·Y. */
final class WideIterate implements LeastSquaresIterate {
    private final TallSystem system;
    private final SketchPreconditioner m;
    private final RightHandSides rhs;
    private final Matrix stacked;
    private final Matrix workspace;
    private final Matrix residual;

    /** Starts from zero; or from the solution, given a factorization of the system itself. */
    WideIterate(
            TallSystem system,
            @Nullable FactoredSketch exact,
            SketchPreconditioner m,
            RightHandSides rhs,
            Matrix workspace,
            Scratch scratch) {
        this.system = system;
        this.m = m;
        this.rhs = rhs;
        this.workspace = workspace;
        residual = rhs.b().toDense(scratch);
        stacked = exact == null
                ? Matrix.zeros(
                        workspace.type(), Math.addExact(workspace.rows(), system.ridgeRows()), rhs.count(), scratch)
                : exact.combination(m.operator().adjoint().times(residual, scratch), scratch);
    }

    @Override
    public Matrix x() {
        return stacked.rowBlock(0, workspace.rows());
    }

    @Override
    public boolean isWide() {
        return true;
    }

    private Matrix slack() {
        return stacked.rowBlock(workspace.rows(), system.ridgeRows());
    }

    @Override
    public Measure measure() {
        double[] residuals = rhs.residual(system.t().adjoint(), x(), residual);
        Blas.add(-system.damping(), slack(), 1, residual.rowBlock(0, system.ridgeRows()));
        double normOfA = Math.sqrt(Math.max(1, residual.rows()));
        try (Scratch scratch = Scratch.open()) {
            double[] sizes = Columns.norms(stacked);
            double[] scaledSides = m.dividedNorms(rhs.b());
            Arrays.setAll(sizes, j -> Math.hypot(sizes[j], scaledSides[j] / normOfA));
            double[] errors = Columns.norms(m.projectedAndScaled(residual, scratch));
            Arrays.setAll(errors, j -> errors[j] == 0 ? 0 : errors[j] / sizes[j] / normOfA);
            if (m.rank() < residual.rows()) {
                addNullSpaceErrors(errors, sizes, normOfA, scratch);
            }
            return new Measure(residuals, errors, sizes);
        }
    }

    /** What the sketch says is out of reach must be so for T as well, or else be small. */
    private void addNullSpaceErrors(double[] errors, double[] sizes, double normOfA, Scratch scratch) {
        Matrix outside = m.nullPart(residual, scratch);
        double[] images = Columns.norms(system.t().times(outside.asReadOnly(), scratch));
        double[] lengths = m.scaledNorms(outside);
        double[] ignored = m.dividedNorms(outside);
        for (int j = 0; j < errors.length; j++) {
            if (images[j] > 0) {
                errors[j] = Math.hypot(errors[j], Math.min(images[j] / lengths[j], ignored[j] / sizes[j]) / normOfA);
            }
        }
    }

    /**
     * Forming TY rounds X by ε‖Y‖, and Y is large where M magnifies the residual's own rounding. Late rounds therefore
     * take turns to leave out the directions that are too weak to matter.
     */
    @Override
    public LinearOperator preconditioner(int round, double reduction) {
        return round >= 2 && round % 2 == 0 ? m.above(reduction / 10) : m.operator();
    }

    @Override
    public Matrix defect() {
        return residual;
    }

    @Override
    public void correct(Matrix solution) {
        system.t().apply(solution.asReadOnly(), workspace);
        Blas.add(1, workspace, 1, x());
        Blas.add(system.damping(), solution.rowBlock(0, system.ridgeRows()), 1, slack());
    }
}
