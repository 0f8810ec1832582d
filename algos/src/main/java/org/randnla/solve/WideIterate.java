package org.randnla.solve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.leastsquares.Factorization;
import org.randnla.support.leastsquares.LeastSquaresIterate;
import org.randnla.support.leastsquares.SketchPreconditioner;

/** The [X; S] of least norm that minimizes ‖T*X + δS − B‖. It is kept in the form [T; δI]·Y. */
final class WideIterate implements LeastSquaresIterate {
    private static final double MAX_SLACK_RATIO = 64;

    private final TallSystem system;
    private final SketchPreconditioner m;
    private final RightHandSides rhs;
    private final Matrix stacked;
    private final Matrix workspace;
    private final Matrix residual;

    /** Starts from zero; or from the solution, given a factorization of the system itself. */
    WideIterate(
            TallSystem system,
            @Nullable Factorization exact,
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
                : exact.solveAdjoint(residual, scratch);
    }

    @Override
    public Matrix x() {
        return stacked.rowBlock(0, workspace.rows());
    }

    @Override
    public boolean isWide() {
        return true;
    }

    /** Whether some X is so small beside its S that errors relative to both together would spoil it. */
    boolean isMostlySlack() {
        double[] ofX = Columns.norms(x());
        double[] ofSlack = Columns.norms(slack());
        return IntStream.range(0, ofX.length).anyMatch(j -> ofSlack[j] > MAX_SLACK_RATIO * ofX[j]);
    }

    private Matrix slack() {
        return stacked.rowBlock(workspace.rows(), system.ridgeRows());
    }

    @Override
    public Residuals measure() {
        double[] residuals = rhs.residual(system.t().adjoint(), x(), residual);
        Blas.add(-system.damping(), slack(), 1, residual.rowBlock(0, system.ridgeRows()));
        double normOfA = Math.sqrt(Math.max(1, residual.rows()));
        try (Scratch scratch = Scratch.open()) {
            double[] scales = Columns.norms(stacked);
            double[] scaledRhsNorms = m.inverseScaledNorms(rhs.b());
            Arrays.setAll(scales, j -> Math.hypot(scales[j], scaledRhsNorms[j] / normOfA));
            double[] errors = Columns.norms(m.projectedAndScaled(residual, scratch));
            Arrays.setAll(errors, j -> errors[j] == 0 ? 0 : errors[j] / scales[j] / normOfA);
            double[] totalErrors = errors.clone();
            if (m.rank() < residual.rows()) {
                addNullSpaceErrors(totalErrors, scales, normOfA, scratch);
            }
            return new Residuals(residuals, errors, totalErrors, scales);
        }
    }

    /** The part of the residual in the sketch's null space must be in T's null space too, or else be small. */
    private void addNullSpaceErrors(double[] errors, double[] scales, double normOfA, Scratch scratch) {
        Matrix nullComponent = m.nullSpaceComponent(residual, scratch);
        double[] imageNorms = Columns.norms(system.t().times(nullComponent.asReadOnly(), scratch));
        double[] scaledNorms = m.scaledNorms(nullComponent);
        double[] ignoredNorms = m.inverseScaledNorms(nullComponent);
        for (int j = 0; j < errors.length; j++) {
            if (imageNorms[j] > 0) {
                errors[j] = Math.hypot(
                        errors[j], Math.min(imageNorms[j] / scaledNorms[j], ignoredNorms[j] / scales[j]) / normOfA);
            }
        }
    }

    /**
     * Forming TY adds an error of ε‖Y‖ to X, and Y is large where M magnifies the rounding errors of the residual. From
     * the third round on, every other round therefore leaves out the directions whose pivots are too small to matter.
     */
    @Override
    public LinearOperator preconditioner(int round, double reduction) {
        return round >= 2 && round % 2 == 0 ? m.truncatedAt(reduction / 10) : m.preconditioner();
    }

    @Override
    public Matrix normalResidual() {
        return residual;
    }

    @Override
    public void correct(Matrix solution) {
        system.t().apply(solution.asReadOnly(), workspace);
        Blas.add(1, workspace, 1, x());
        Blas.add(system.damping(), solution.rowBlock(0, system.ridgeRows()), 1, slack());
    }
}
