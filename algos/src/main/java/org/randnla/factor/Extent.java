package org.randnla.factor;

import org.randnla.Matrix;
import org.randnla.internal.Checks;

/**
 * How far a factorization goes: to the end, to a rank, or to a tolerance.
 *
 * @param rank the steps to take, or 0 for no such limit
 * @param tolerance the relative Frobenius error to stop at, or 0 for no such limit
 */
record Extent(int rank, double tolerance) {
    static final Extent COMPLETE = new Extent(0, 0);

    /** The leading rows of a triangular factor that are kept, and what that leaves out. */
    record Cut(int steps, TrailingError remainder) {}

    static Extent toRank(int rank) {
        return new Extent(Checks.atLeast("rank", rank, 1), 0);
    }

    static Extent toTolerance(double tolerance) {
        return new Extent(0, Checks.fraction("tolerance", tolerance));
    }

    /** The most steps to take on A. Refuses a rank that it cannot have. */
    int mostSteps(Matrix a) {
        Checks.rankFits(rank, a.rows(), a.columns());
        return rank > 0 ? rank : Math.min(a.rows(), a.columns());
    }

    /** Whether all min(m, n) steps are certain to be taken. */
    boolean isCompleteFor(Matrix a) {
        return tolerance == 0 && mostSteps(a) == Math.min(a.rows(), a.columns());
    }

    /** Whether the tolerance is met with so many steps done in {@code work}. */
    boolean isMet(Matrix work, int done, double norm) {
        return tolerance > 0 && TrailingError.of(norm, trailing(work, done)).relative() <= tolerance;
    }

    /** Blocks overshoot; this finds the steps that were asked for among those done. */
    Cut cut(Matrix work, int done, double norm) {
        TrailingError remainder = TrailingError.of(norm, trailing(work, done));
        if (tolerance == 0 && (rank == 0 || rank == done)) {
            return new Cut(done, remainder);
        }
        double[] errors = remainder.errorsOf(work.rowBlock(0, done));
        int steps = rank > 0 ? rank : TrailingError.leastRank(errors, tolerance);
        return new Cut(steps, new TrailingError(norm, errors[steps]));
    }

    static Matrix trailing(Matrix work, int done) {
        return work.block(done, done, work.rows() - done, work.columns() - done);
    }

    /** The share of a factorization's flops that the first steps take. */
    static double share(Matrix work, int done, int steps) {
        return flops(work, done) / Math.max(1, flops(work, steps));
    }

    private static double flops(Matrix a, double steps) {
        return steps * ((double) a.storedEntries() - steps * ((double) a.rows() + a.columns()) / 2 + steps * steps / 3);
    }
}
