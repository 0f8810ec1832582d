package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ObjIntConsumer;
import java.util.function.ToDoubleFunction;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;

/** The state of one trace estimation: the vectors spent, the estimates so far, and the tests for termination. */
final class TraceRun {
    /** The fraction of the final interval's radius that the bias of quadrature may take. */
    static final double BIAS_FRACTION = 0.1;

    final QuadraticForm form;
    final SamplingTarget target;
    final RunContext context;
    final int order;
    private final List<Estimate> history = new ArrayList<>();
    private long spent;
    private double progress;
    private boolean illConditioned;
    private boolean limitedByRounding;
    private boolean limitedByDepth;

    TraceRun(QuadraticForm form, SamplingTarget target, RunContext context) {
        this.form = form;
        this.target = target;
        this.context = context;
        order = form.operator().columns();
        context.advance(0);
    }

    ElementType type() {
        return form.operator().type();
    }

    long products() {
        return form.operator().products();
    }

    /** The vectors that may still be spent. */
    int remaining() {
        return (int) Math.max(0, target.vectors() - spent);
    }

    /** Counts vectors as spent, and reports progress given that {@code expected} more will follow. */
    void spend(int vectors, double expected) {
        spent += vectors;
        progress = Math.max(progress, spent / (spent + 1 + Math.min(remaining(), expected)));
        context.advance(progress);
    }

    /**
     * Evaluates the form at a block of any width, and passes each batch of values to the action, with the index of its
     * first column.
     */
    void evaluate(
            Matrix x,
            ToDoubleFunction<double[]> allowedBias,
            Arena arena,
            ObjIntConsumer<QuadraticForm.Values> action) {
        int width = form.operator().blockWidth();
        for (int first = 0; first < x.columns(); first += width) {
            action.accept(at(x.columnBlock(first, Math.min(width, x.columns() - first)), allowedBias, arena), first);
        }
    }

    private QuadraticForm.Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        QuadraticForm.Values batch = form.at(x, allowedBias, arena);
        illConditioned |= batch.isIllConditioned();
        return batch;
    }

    /** Records an estimate whose interval allows this much for rounding. */
    Estimate addToHistory(Estimate estimate, double rounding) {
        double wanted = target.isBudget()
                ? Math.max(SamplingTarget.DEFAULT_TOLERANCE * Math.abs(estimate.value()), estimate.radius() / 2)
                : target.radiusFor(estimate.value()) / 2;
        limitedByRounding = !target.isMetBy(estimate) && rounding > wanted;
        history.add(estimate);
        return estimate;
    }

    /** Whether it is rounding that makes the last interval too wide for the tolerance, or for 1% with a budget. */
    boolean isLimitedByRounding() {
        return limitedByRounding;
    }

    /** Whether it failed because Lanczos runs were cut short. */
    boolean isLimitedByDepth() {
        return limitedByDepth;
    }

    /** Whether rounding errors have been large beside the form itself. */
    boolean isIllConditioned() {
        return illConditioned;
    }

    /** Whether the n coordinate vectors fit in the remaining budget, and cost no more than this many probes. */
    boolean prefersSummingTo(double probes) {
        return order <= Math.min(probes, remaining());
    }

    /** The trace from its n terms, with a bias of at most about {@code allowed}. */
    Estimate sumDiagonal(double allowed) {
        SampleAccumulator terms = new SampleAccumulator(type());
        int width = form.operator().blockWidth();
        for (int first = 0; first < order; first += width) {
            try (Scratch scratch = Scratch.open()) {
                Matrix coordinateVectors = Matrix.zeros(type(), order, Math.min(width, order - first), scratch);
                for (int j = 0; j < coordinateVectors.columns(); j++) {
                    coordinateVectors.set(first + j, j, 1);
                }
                QuadraticForm.Values batch = at(coordinateVectors, _ -> allowed / order, scratch);
                terms.add(batch, batch.values());
                spend(coordinateVectors.columns(), order - terms.count());
            }
        }
        double value = form.offset() + terms.sum();
        double rounding = terms.rounding() + SampleAccumulator.roundingOf(form.offset(), type().epsilon());
        double radius = terms.bias() + rounding;
        Estimate sum = addToHistory(
                new Estimate(value, value - radius, value + radius, target.confidence(), products()), rounding);
        if (target.isBudget() ? !terms.hitIterationLimit() : isDone(sum, rounding)) {
            return finish();
        }
        if (!terms.hitIterationLimit() && terms.bias() > rounding && allowed > 0 && order <= remaining()) {
            // The terms cancel, so each must be more accurate.
            return sumDiagonal(0);
        }
        throw terms.hitIterationLimit()
                ? failAtDepth()
                : terms.bias() > rounding && allowed > 0 ? failAtLimit() : failAtRounding();
    }

    /** Whether it meets the tolerance, or is zero to working precision, which no relative tolerance can describe. */
    boolean isDone(Estimate estimate, double rounding) {
        return target.isMetBy(estimate)
                || (!illConditioned && Math.max(Math.abs(estimate.value()), estimate.radius()) <= 3 * rounding);
    }

    /** Reports the end, and returns the last estimate with its history. */
    Estimate finish() {
        Estimate result = last();
        context.finish();
        return result;
    }

    NotConvergedException fail(String reason, String remedy) {
        Estimate last = last();
        boolean aroundZero = !target.isBudget() && last.lower() <= 0 && last.upper() >= 0;
        return new NotConvergedException(
                String.format(
                        Locale.ROOT,
                        "the estimate did not converge: %s, at a relative half-width of %.1e; %s%s%s",
                        reason,
                        last.radius() / Math.max(Double.MIN_NORMAL, Math.abs(last.value())),
                        remedy,
                        target.isBudget() ? "" : ", or raise the tolerance",
                        aroundZero ? "; the interval holds zero, which may need an absolute tolerance" : ""),
                last);
    }

    NotConvergedException failAtLimit() {
        return fail("the limit of " + target.vectors() + " vectors is too few for the tolerance", "raise that limit");
    }

    NotConvergedException failAtDepth() {
        limitedByDepth = true;
        return fail(
                "Lanczos met its limit on the depth, " + form.maxIterations() + " iterations",
                "raise the limit on the iterations");
    }

    NotConvergedException failAtRounding() {
        limitedByRounding = true;
        return fail(
                "rounding in " + type() + " sets in",
                type().isSingle()
                        ? "compute the products in double precision"
                        : "shift or rescale the matrix so that its eigenvalues span less");
    }

    private Estimate last() {
        return history.getLast().after(history.subList(0, history.size() - 1));
    }
}
