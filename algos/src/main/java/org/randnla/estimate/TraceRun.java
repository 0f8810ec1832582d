package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.ToDoubleFunction;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.Scratch;
import org.randnla.support.RunContext;

/** One estimation on its way to a goal: the vectors spent, the estimates so far, and the ways to end. */
final class TraceRun {
    /** The share of the final radius that the bias of quadrature may take. */
    static final double BIAS_SHARE = 0.1;

    final QuadraticForm form;
    final SamplingTarget goal;
    final RunContext context;
    final int order;
    private final List<Estimate> history = new ArrayList<>();
    private long spent;
    private double progress;

    TraceRun(QuadraticForm form, SamplingTarget goal, RunContext context) {
        this.form = form;
        this.goal = goal;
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
    int left() {
        return (int) Math.max(0, goal.vectors() - spent);
    }

    /** Counts vectors as spent, of which so many more are expected. */
    void spend(int vectors, double expected) {
        spent += vectors;
        progress = Math.max(progress, spent / (spent + 1 + Math.min(left(), expected)));
        context.advance(progress);
    }

    /** Evaluates the form at a block of any width, and hands on each batch with its first column. */
    void evaluate(
            Matrix x,
            ToDoubleFunction<double[]> allowedBias,
            Arena arena,
            ObjIntConsumer<QuadraticForm.Values> action) {
        int width = form.operator().blockWidth();
        for (int first = 0; first < x.columns(); first += width) {
            action.accept(
                    form.at(x.columnBlock(first, Math.min(width, x.columns() - first)), allowedBias, arena), first);
        }
    }

    Estimate note(Estimate estimate) {
        history.add(estimate);
        return estimate;
    }

    /** Whether the n unit vectors are allowed, and cost no more than so many probes. */
    boolean prefersSummingTo(double probes) {
        return order <= Math.min(probes, left());
    }

    /** The trace from its n terms, with a bias of at most about {@code allowed}. */
    Estimate sumDiagonal(double allowed) {
        Tally terms = new Tally(type());
        int width = form.operator().blockWidth();
        for (int first = 0; first < order; first += width) {
            try (Scratch scratch = Scratch.open()) {
                Matrix units = Matrix.zeros(type(), order, Math.min(width, order - first), scratch);
                for (int j = 0; j < units.columns(); j++) {
                    units.set(first + j, j, 1);
                }
                QuadraticForm.Values batch = form.at(units, _ -> allowed / order, scratch);
                terms.add(batch, batch.values());
                spend(units.columns(), order - terms.count());
            }
        }
        double value = form.offset() + terms.sum();
        double rounding = terms.rounding() + Tally.roundingOf(form.offset(), type().epsilon());
        double radius = terms.bias() + rounding;
        Estimate sum = note(new Estimate(value, value - radius, value + radius, goal.confidence(), products()));
        if (goal.isBudget() ? !terms.metLimit() : isDone(sum, rounding)) {
            return finish();
        }
        if (!terms.metLimit() && terms.bias() > rounding && allowed > 0 && order <= left()) {
            // The terms cancel, so each must be sharper.
            return sumDiagonal(0);
        }
        throw fail(
                terms.metLimit()
                        ? "Lanczos met its limit on the depth"
                        : terms.bias() > rounding ? "it met its limit" : "rounding sets in");
    }

    /** Whether it meets the tolerance, or is zero to working precision, which no relative tolerance can describe. */
    boolean isDone(Estimate estimate, double rounding) {
        return goal.isMetBy(estimate) || Math.max(Math.abs(estimate.value()), estimate.radius()) <= 3 * rounding;
    }

    /** Ends with the last estimate. */
    Estimate finish() {
        Estimate result = last();
        context.finish();
        return result;
    }

    NotConvergedException fail(String reason) {
        Estimate last = last();
        boolean aroundZero = !goal.isBudget() && last.lower() <= 0 && last.upper() >= 0;
        return new NotConvergedException(
                "the estimate did not converge: " + reason
                        + (aroundZero ? "; the interval holds zero, which may need an absolute tolerance" : ""),
                last);
    }

    NotConvergedException failAtLimit() {
        return fail("the limit of " + goal.vectors() + " vectors is too few for the tolerance");
    }

    private Estimate last() {
        return history.getLast().after(history.subList(0, history.size() - 1));
    }
}
