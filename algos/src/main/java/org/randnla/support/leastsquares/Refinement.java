package org.randnla.support.leastsquares;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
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
    /** The inner iteration goes to this fraction of the tolerance, which allows for rounding errors. */
    private static final double MARGIN = 0.25;

    /** The first round may reduce only the forward error, so one round without a gain is not yet stagnation. */
    private static final int MAX_STAGNANT_ROUNDS = 2;

    private static final int MAX_SETTLING_ROUNDS = 8;

    /** Starts an inner iteration from Z = 0. */
    @FunctionalInterface
    public interface InnerIteration {
        InnerIteration CG = (normalEquations, z, residual, scratch) ->
                new CgRecurrence(normalEquations, null, z, residual, scratch);

        Recurrence start(LinearOperator normalEquations, Matrix z, Matrix residual, Scratch scratch);
    }

    private final LinearOperator normal;
    private final SketchPreconditioner m;
    private final LeastSquaresIterate iterate;
    private final LeastSquaresTolerances tolerances;
    private final Convergence convergence;

    private final Matrix best;
    private final LeastSquaresIterate.Residuals ofBest;
    private LeastSquaresIterate.Residuals latest;
    private double referenceNorm = 1;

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

    /** Refines until the backward error is within the tolerance, or stagnates, or the iterations run out. */
    public void run(InnerIteration inner, double tolerance) {
        int stagnantRounds = 0;
        for (int round = 0;
                retainedError() > tolerance && stagnantRounds < MAX_STAGNANT_ROUNDS && !convergence.isAtLimit();
                round++) {
            double before = retainedError();
            if (!correct(inner, iterate.preconditioner(round, tolerance / before), tolerance, Integer.MAX_VALUE)) {
                return;
            }
            keepBest(0);
            stagnantRounds = retainedError() < before / 2 ? 0 : stagnantRounds + 1;
        }
    }

    /**
     * One short round from a residual in extra precision. By chance a backward stable solution may have one or two
     * correct digits fewer than LAPACK's, and this round makes it the more accurate.
     */
    public void refineInExtraPrecision(InnerIteration inner, int iterations) {
        iterate.recomputeInExtraPrecision();
        if (correct(inner, m.preconditioner(), 0, iterations)) {
            keepBest(4 * tolerances.target());
        }
    }

    /**
     * Such rounds until one changes no column of X by more than this fraction. A ridge that outweighs the data makes X
     * small beside B, so that a small backward error does not yet mean an accurate X.
     */
    public void refineUntilSettled(InnerIteration inner, int iterations, double change) {
        for (int round = 0; round < MAX_SETTLING_ROUNDS; round++) {
            try (Scratch scratch = Scratch.open()) {
                Matrix difference = best.toDense(scratch);
                refineInExtraPrecision(inner, iterations);
                Blas.add(-1, best, 1, difference);
                double[] changes = Columns.norms(difference);
                double[] norms = Columns.norms(best);
                if (IntStream.range(0, norms.length).allMatch(j -> changes[j] <= change * norms[j])) {
                    return;
                }
            }
        }
    }

    /** One round of refinement, and the residuals after it. Returns false if there was nothing to correct. */
    private boolean correct(InnerIteration inner, LinearOperator preconditioner, double tolerance, int maxSteps) {
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = preconditioner.adjoint().times(iterate.normalResidual(), scratch);
            double[] targets = targets(m.scaledNorms(preconditioner.times(residual, scratch)), tolerance);
            Matrix z = Matrix.zeros(normal.type(), residual.rows(), residual.columns(), scratch);
            Recurrence recurrence = inner.start(
                    new Product(List.of(preconditioner.adjoint(), normal, preconditioner)), z, residual, scratch);
            if (!convergence.hasStarted()) {
                convergence.record(relative(recurrence.residualNorms()));
            }
            int before = convergence.iterations();
            while (!recurrence.meets(targets)
                    && convergence.iterations() - before < maxSteps
                    && !convergence.isAtLimit()
                    && recurrence.step(targets)) {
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

    /**
     * The residual norms for the inner iteration, which need not go below the tolerance, and cannot go below ε times
     * the correction.
     */
    private double[] targets(double[] corrections, double tolerance) {
        double normOfA = Math.sqrt(normal.columns());
        double[] targets = new double[corrections.length];
        Arrays.setAll(
                targets,
                j -> tolerance > 0 && ofBest.backwardErrors[j] <= tolerance
                        ? Double.POSITIVE_INFINITY
                        : MARGIN
                                * Math.max(
                                        tolerance * normOfA * latest.scales[j],
                                        normal.type().epsilon() * corrections[j]));
        return targets;
    }

    /**
     * The inner residual is the error of Ax, and b has a norm near 1. For a wide A it is the error of x, and the first
     * one estimates ‖x‖.
     */
    private double relative(double[] norms) {
        double largest = Arrays.stream(norms).max().orElse(0);
        if (!convergence.hasStarted() && iterate.isWide()) {
            referenceNorm = largest;
        }
        return largest == 0 ? 0 : largest / referenceNorm;
    }

    /**
     * Keeps, for each column, the iterate of least backward error. Below {@code noiseLevel} the estimate is only
     * rounding error, and the later iterate is kept.
     */
    private void keepBest(double noiseLevel) {
        for (int j = 0; j < best.columns(); j++) {
            if (latest.backwardErrors[j] < Math.max(noiseLevel, ofBest.backwardErrors[j])) {
                best.columnBlock(j, 1).copyFrom(iterate.x().columnBlock(j, 1));
                ofBest.backwardErrors[j] = latest.backwardErrors[j];
                ofBest.totalErrors[j] = latest.totalErrors[j];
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
        return Arrays.stream(ofBest.totalErrors).max().orElse(0);
    }

    /** The backward error for the matrix at its numerical rank, which is what refinement reduces. */
    private double retainedError() {
        return Arrays.stream(ofBest.backwardErrors).max().orElse(0);
    }

    public Convergence convergence() {
        return convergence;
    }

    /**
     * Stagnation a little above the target is due to rounding errors, and is accepted. Running out of iterations is
     * not.
     */
    public boolean hasConverged() {
        return hasConvergedAtItsRank() && backwardError() <= tolerances.withTruncation();
    }

    private boolean hasConvergedAtItsRank() {
        return retainedError() <= (convergence.isAtLimit() ? tolerances.target() : tolerances.acceptable());
    }

    /**
     * The exception for a run that has not converged, which carries {@code reached}.
     *
     * @param betterSketch what this caller can do about a poor sketch
     */
    public NotConvergedException failure(String betterSketch, Object reached) {
        String advice;
        if (convergence.isAtLimit()) {
            advice = "allow more iterations or a larger tolerance";
        } else if (hasConvergedAtItsRank() && m.rule().given() > 0 && m.droppedNorm() > tolerances.withTruncation()) {
            advice =
                    "the rankTolerance of " + m.rule().given() + " drops that much, so lower it or raise the tolerance";
        } else {
            advice = "the sketch has missed part of the matrix, so " + betterSketch;
        }
        return convergence.failure(
                "least squares at rank " + m.rank(), "backward error", backwardError(), advice, reached);
    }
}
