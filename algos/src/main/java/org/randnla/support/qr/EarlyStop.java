package org.randnla.support.qr;

import org.randnla.Matrix;
import org.randnla.support.RankTarget;

/**
 * Where a blocked factorization stops. After k steps its work matrix holds k rows of the triangular factor, and past
 * row and column k the trailing matrix, whose norm is the error of stopping there.
 *
 * @param norm the Frobenius norm of A
 */
public record EarlyStop(RankTarget target, double norm) {
    /** The leading rows of the triangular factor that are kept, and the error of keeping only those. */
    public record Kept(int steps, TrailingError error) {}

    /** Whether all min(m, n) steps are certain to be taken. Refuses a fixed rank above that. */
    public static boolean takesAllSteps(RankTarget target, Matrix a) {
        return !(target instanceof RankTarget.Tolerance)
                && target.largestRank(a.rows(), a.columns()) == Math.min(a.rows(), a.columns());
    }

    public int maxSteps(Matrix work) {
        return target.largestRank(work.rows(), work.columns());
    }

    /** Whether another block is needed after so many steps. */
    public boolean continues(Matrix work, int done) {
        return done < maxSteps(work)
                && !(target instanceof RankTarget.Tolerance goal
                        && TrailingError.of(norm, trailing(work, done)).relative() <= goal.tolerance());
    }

    /** The last block may go past the target, so this finds the fewest of the steps done that meet it. */
    public Kept keep(Matrix work, int done) {
        TrailingError error = TrailingError.of(norm, trailing(work, done));
        if (!(target instanceof RankTarget.Tolerance) && done == maxSteps(work)) {
            return new Kept(done, error);
        }
        double[] errors = error.errorsOf(work.rowBlock(0, done));
        int steps = target instanceof RankTarget.Tolerance goal
                ? TrailingError.leastRank(errors, goal.tolerance())
                : maxSteps(work);
        return new Kept(steps, new TrailingError(norm, errors[steps]));
    }

    /** The fraction of the flops of {@link #maxSteps} that the first steps take. */
    public double progress(Matrix work, int done) {
        return flops(work, done) / Math.max(1, flops(work, maxSteps(work)));
    }

    private static double flops(Matrix a, double steps) {
        return steps * ((double) a.storedEntries() - steps * ((double) a.rows() + a.columns()) / 2 + steps * steps / 3);
    }

    /** A view of the trailing matrix after so many steps. */
    public static Matrix trailing(Matrix work, int done) {
        return work.block(done, done, work.rows() - done, work.columns() - done);
    }
}
