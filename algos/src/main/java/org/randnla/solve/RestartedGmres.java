package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.RightHandSides;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.RowScales;

/**
 * One solve by GMRES. The first cycle takes the system as it stands, since scaling would spread a clustered spectrum.
 * Later cycles minimize the residual of the equilibrated system, and as each scaling stagnates, that with only the rows
 * scaled, and then the plain residual again.
 */
final class RestartedGmres {
    /** A cycle that leaves more than this fraction of the residual has stagnated, and the next would repeat it. */
    private static final double STAGNATION = 0.999;

    /** A cycle goes to this fraction of the tolerance, since the updated residual drifts from the true one. */
    private static final double MARGIN = 0.9;

    private final LinearOperator a;
    private final @Nullable LinearOperator preconditioner;
    private final RightHandSides rhs;
    private final double tolerance;
    private final int steps;
    private final Convergence convergence;
    private final RunContext context;
    private final double[] rowNorms;
    private final ScaledResidual scaled;
    private final Matrix x;
    private final Matrix r;
    private @Nullable Equilibration equilibration;

    RestartedGmres(
            LinearOperator a,
            @Nullable LinearOperator preconditioner,
            RightHandSides rhs,
            double tolerance,
            int restart,
            Convergence convergence,
            RunContext context,
            Scratch scratch) {
        this.a = a;
        this.preconditioner = preconditioner;
        this.rhs = rhs;
        this.tolerance = tolerance;
        this.convergence = convergence;
        this.context = context;
        steps = Math.min(restart, a.rows());
        rowNorms = RowScales.norms(a, context);
        scaled = RowScales.areUniform(rowNorms)
                ? ScaledResidual.NONE
                : equilibration().measure(rowNorms, rhs.b());
        x = Matrix.zeros(a.type(), a.rows(), rhs.count(), scratch);
        r = rhs.b().toDense(scratch);
    }

    Solution solve(Arena arena) {
        convergence.record(relativeResidual());
        boolean falling = mayContinue() && cycle(null);
        if (mayContinue()) {
            Equilibration scaling = equilibration();
            if (!scaling.isUniform()) {
                converge(scaling);
                falling = !isAcceptable();
                if (falling && scaling.scalesColumns()) {
                    converge(Equilibration.ofRows(rowNorms));
                    falling = !isAcceptable();
                }
            }
            if (falling) {
                converge(null);
            }
        }
        Solution solution = new Solution(rhs.result(x, Columns.norms(r), convergence, arena));
        if (!isAcceptable()) {
            throw failure(solution);
        }
        return solution;
    }

    /** It takes passes over A, which a first cycle that is enough does not pay if the rows are alike. */
    private Equilibration equilibration() {
        if (equilibration == null) {
            equilibration = a instanceof StoredMatrix stored
                    ? Equilibration.of(stored, rowNorms)
                    : Equilibration.ofRows(rowNorms);
        }
        return equilibration;
    }

    /** Runs cycles until they stagnate, from X = 0 if that is better in their norm than what they are given. */
    private void converge(@Nullable Equilibration scaling) {
        if (mayContinue() && minimized(scaling) > 1) {
            x.clear();
            r.copyFrom(rhs.b());
        }
        boolean falling = true;
        while (falling && mayContinue()) {
            falling = cycle(scaling);
        }
    }

    private boolean mayContinue() {
        return !convergence.isAtLimit() && (relativeResidual() > tolerance || scaled.largest(r) > tolerance);
    }

    private boolean isAcceptable() {
        return relativeResidual() <= tolerance && scaled.isAcceptable(r, tolerance, a, x, context);
    }

    private double relativeResidual() {
        return rhs.relative(Columns.norms(r));
    }

    /** Minimizes the residual, with its rows scaled if there is a scaling. Returns whether that fell. */
    private boolean cycle(@Nullable Equilibration scaling) {
        double before = minimized(scaling);
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = scaling == null ? r : r.toDense(scratch);
            if (scaling != null) {
                scaling.scaleRows(residual);
            }
            List<SimplerGmresCycle> columns = IntStream.range(0, rhs.count())
                    .mapToObj(
                            j -> new SimplerGmresCycle(x.columnBlock(j, 1), residual.columnBlock(j, 1), steps, scratch))
                    .toList();
            for (int step = 0; step < steps && !convergence.isAtLimit(); step++) {
                List<SimplerGmresCycle> active = unfinished()
                        .mapToObj(columns::get)
                        .filter(SimplerGmresCycle::isActive)
                        .toList();
                if (active.isEmpty()) {
                    break;
                }
                step(active, scaling);
                if (scaling != null) {
                    r.copyFrom(residual);
                    Dense.scaleRows(Columns.reciprocals(scaling.rows), r);
                }
                convergence.record(relativeResidual());
            }
        }
        convergence.correct(rhs.relative(rhs.residual(a, x, r)));
        return minimized(scaling) <= STAGNATION * before;
    }

    /** The largest relative residual among the columns, in the norm that a cycle minimizes. */
    private double minimized(@Nullable Equilibration scaling) {
        if (scaling == null) {
            return relativeResidual();
        }
        double[] norms = ScaledResidual.norms(scaling.rows, r);
        double[] rhsNorms = ScaledResidual.norms(scaling.rows, rhs.b());
        Arrays.setAll(norms, j -> rhsNorms[j] == 0 ? 0 : norms[j] / rhsNorms[j]);
        return Arrays.stream(norms).max().orElse(0);
    }

    private IntStream unfinished() {
        double[] norms = Columns.norms(r);
        double[] scaledErrors = scaled.ofColumns(r);
        double target = MARGIN * tolerance;
        return IntStream.range(0, rhs.count()).filter(j -> norms[j] > target * rhs.norm(j) || scaledErrors[j] > target);
    }

    private void step(List<SimplerGmresCycle> active, @Nullable Equilibration scaling) {
        try (Scratch scratch = Scratch.open()) {
            Matrix v = Matrix.zeros(a.type(), a.rows(), active.size(), scratch);
            for (int j = 0; j < active.size(); j++) {
                active.get(j).nextVector(v.columnBlock(j, 1));
            }
            if (scaling != null) {
                // A preconditioner takes a residual of the system as it stands, and scales the columns itself.
                Dense.scaleRows(preconditioner == null ? scaling.columns : Columns.reciprocals(scaling.rows), v);
            }
            Matrix z = preconditioner == null ? v : preconditioner.times(v.asReadOnly(), scratch);
            Matrix image = a.times(z.asReadOnly(), scratch);
            Finite.requireFiniteProduct(image);
            if (scaling != null) {
                scaling.scaleRows(image);
            }
            for (int j = 0; j < active.size(); j++) {
                active.get(j).extend(z.columnBlock(j, 1), image.columnBlock(j, 1));
            }
        }
    }

    private NotConvergedException failure(Solution reached) {
        String advice = convergence.isAtLimit()
                ? "allow more iterations, or use a longer restart or a better preconditioner"
                : "use a longer restart or a better preconditioner, or if rounding is the cause, "
                        + Convergence.adviceAtRounding(a.type());
        return relativeResidual() > tolerance
                ? convergence.failure("GMRES", "relative residual", relativeResidual(), advice, reached)
                : convergence.failure("GMRES", "scaled residual", scaled.largest(r), advice, reached);
    }
}
