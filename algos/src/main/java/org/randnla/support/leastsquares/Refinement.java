package org.randnla.support.leastsquares;

import java.util.Arrays;
import java.util.List;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;
import org.randnla.support.krylov.CgRecurrence;
import org.randnla.support.krylov.Convergence;
import org.randnla.support.krylov.Recurrence;
import org.randnla.support.operator.Product;

/**
 * Iterative refinement of a least-squares solution, with an inner iteration on the preconditioned normal equations.
 * Sketch-and-precondition alone is not backward stable; from a sketch-and-solve start, a second round makes it so
 * (Epperly, Meier and Nakatsukasa, arXiv:2406.03468).
 */
public final class Refinement {
    /** The inner iteration goes this far below the tolerance, which leaves room for rounding. */
    private static final double MARGIN = 0.25;

    /** The first round may reduce only the forward error, so one round without a gain is no stall. */
    private static final int MOST_SETBACKS = 2;

    /** Starts an inner iteration from Z = 0. */
    @FunctionalInterface
    public interface Inner {
        Inner CG = (normalEquations, z, residual, scratch) ->
                new CgRecurrence(normalEquations, null, z, residual, scratch);

        Recurrence start(LinearOperator normalEquations, Matrix z, Matrix residual, Scratch scratch);
    }

    private final LinearOperator normal;
    private final SketchPreconditioner m;
    private final LeastSquaresIterate iterate;
    private final LeastSquaresTolerances tolerances;
    private final Convergence convergence;

    private final Matrix best;
    private final LeastSquaresIterate.Measure ofBest;
    private LeastSquaresIterate.Measure latest;
    private double unit = 1;

    /** {@code normal} is the matrix T*T + δ² of the normal equations. */
    public Refinement(
            LinearOperator normal,
            SketchPreconditioner m,
            LeastSquaresIterate iterate,
            LeastSquaresTolerances tolerances,
            int maxIterations,
            RunContext context,
            Scratch scratch) {
        this.normal = normal;
        this.m = m;
        this.iterate = iterate;
        this.tolerances = tolerances;
        convergence = new Convergence(tolerances.target(), maxIterations, context);

        latest = iterate.measure();
        ofBest = latest;
        best = iterate.x().toDense(scratch);
    }

    /** Goes on until the backward error is within the tolerance, or stalls, or the iterations run out. */
    public void run(Inner inner, double tolerance) {
        int setbacks = 0;
        for (int round = 0;
                backwardError() > tolerance && setbacks < MOST_SETBACKS && !convergence.isAtLimit();
                round++) {
            double before = backwardError();
            if (!correct(inner, iterate.preconditioner(round, tolerance / before), tolerance, Integer.MAX_VALUE)) {
                return;
            }
            keepTheBest(0);
            setbacks = backwardError() < before / 2 ? 0 : setbacks + 1;
        }
    }

    /**
     * One short round from a precise defect. A backward stable solution may have a digit or two fewer than LAPACK's by
     * chance, and this puts it ahead.
     */
    public void polish(Inner inner, int iterations) {
        iterate.sharpenDefect();
        if (correct(inner, m.operator(), 0, iterations)) {
            keepTheBest(4 * tolerances.target());
        }
    }

    /** One round, after which it measures. Returns false if there was nothing to correct. */
    private boolean correct(Inner inner, LinearOperator preconditioner, double tolerance, int most) {
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = preconditioner.adjoint().times(iterate.defect(), scratch);
            double[] goals = goals(m.scaledNorms(preconditioner.times(residual, scratch)), tolerance);
            Matrix z = Matrix.zeros(normal.type(), residual.rows(), residual.columns(), scratch);
            Recurrence recurrence = inner.start(
                    new Product(List.of(preconditioner.adjoint(), normal, preconditioner)), z, residual, scratch);
            if (!convergence.hasStarted()) {
                convergence.record(relative(recurrence.residualNorms()));
            }
            int before = convergence.iterations();
            while (!recurrence.meets(goals)
                    && convergence.iterations() - before < most
                    && !convergence.isAtLimit()
                    && recurrence.step(goals)) {
                convergence.record(relative(recurrence.residualNorms()));
            }
            if (convergence.iterations() == before) {
                return false;
            }
            iterate.correct(preconditioner.times(z, scratch));
            latest = iterate.measure();
            return true;
        }
    }

    /** A round need not go below the tolerance, and cannot go below the rounding of its own correction. */
    private double[] goals(double[] corrections, double tolerance) {
        double normOfA = Math.sqrt(normal.columns());
        double[] goals = new double[corrections.length];
        Arrays.setAll(
                goals,
                j -> tolerance > 0 && ofBest.backwardErrors[j] <= tolerance
                        ? Double.POSITIVE_INFINITY
                        : MARGIN
                                * Math.max(
                                        tolerance * normOfA * latest.sizes[j],
                                        normal.type().epsilon() * corrections[j]));
        return goals;
    }

    /** The inner residual is the error of Ax, or for a wide A that of x, whose size the first of them gives. */
    private double relative(double[] norms) {
        double largest = Arrays.stream(norms).max().orElse(0);
        if (!convergence.hasStarted() && iterate.isWide()) {
            unit = largest;
        }
        return largest == 0 ? 0 : largest / unit;
    }

    /** Below {@code noise} the backward error tells nothing, and the later iterate is taken. */
    private void keepTheBest(double noise) {
        for (int j = 0; j < best.columns(); j++) {
            if (latest.backwardErrors[j] < Math.max(noise, ofBest.backwardErrors[j])) {
                best.columnBlock(j, 1).copyFrom(iterate.x().columnBlock(j, 1));
                ofBest.backwardErrors[j] = latest.backwardErrors[j];
                ofBest.residualNorms[j] = latest.residualNorms[j];
            }
        }
    }

    /** The best X so far. */
    public Matrix x() {
        return best;
    }

    public double[] residualNorms() {
        return ofBest.residualNorms;
    }

    public double backwardError() {
        return Arrays.stream(ofBest.backwardErrors).max().orElse(0);
    }

    public Convergence convergence() {
        return convergence;
    }

    /** Stagnation a little above the target is due to rounding errors, and is accepted. Running out of iterations is not. */
    public boolean hasConverged() {
        return backwardError() <= (convergence.isAtLimit() ? tolerances.target() : tolerances.acceptable());
    }

    /** The exception for a run that has not converged, which carries {@code reached}. */
    public NotConvergedException failure(Object reached) {
        return convergence.failure("least squares at rank " + m.rank(), "backward error", backwardError(), reached);
    }
}
