package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.Statistics;
import org.randnla.support.basis.Orthonormalizer;
import org.randnla.support.operator.CountingOperator;

/**
 * Runs a {@link LeaveOneOut} estimator. Until a tolerance is met it doubles the number of probes, and reuses every
 * product.
 */
final class XTraceDriver {
    /** The time and the m×m matrices grow with the square of the number of probes m. */
    static final int MAX_PROBES = 1024;

    private static final int FIRST_PROBES = 32;

    private final TraceRun run;
    private final Probes probes;
    private final boolean nystrom;
    private final Arena arena;
    private final GrowingBlock omega;

    /** Y = AΩ, its factors Q and R, and Z = AQ, where A is divided by the scale. */
    private final GrowingBlock y;

    private final GrowingBlock q;
    private Matrix r;
    private final GrowingBlock z;
    private double scale;

    /**
     * A block that gains columns. Its storage is reserved in advance, since pages that are never touched cost nothing.
     */
    private final class GrowingBlock {
        private Matrix storage = Matrix.zeros(run.type(), run.order, 0, arena);
        private int columns;

        Matrix all() {
            return storage.columnBlock(0, columns);
        }

        /** Returns the new columns. */
        Matrix widen(int count) {
            int wider = columns + count;
            if (storage.columns() < wider) {
                int reserved = run.target.isBudget()
                        ? 0
                        : Math.min(4 * wider, run.form.operator().maxBasisSize());
                storage = Dense.zeroPadded(all(), storage.rows(), Math.max(wider, reserved), arena);
            }
            columns = wider;
            return storage.columnBlock(wider - count, count);
        }
    }

    private XTraceDriver(TraceRun run, Probes probes, boolean nystrom, Arena arena) {
        this.run = run;
        this.probes = probes;
        this.nystrom = nystrom;
        this.arena = arena;
        omega = new GrowingBlock();
        y = new GrowingBlock();
        q = new GrowingBlock();
        z = new GrowingBlock();
        r = Matrix.zeros(run.type(), 0, 0, arena);
    }

    static Estimate estimate(TraceRun run, Probes probes, boolean nystrom) {
        int cost = nystrom ? 1 : 2;
        SamplingTarget target = run.target;
        int more = Math.min(run.remaining() / cost, target.isBudget() ? Integer.MAX_VALUE : FIRST_PROBES);
        if (run.prefersSummingTo(target.isBudget() ? run.remaining() : 2 * cost * more)) {
            return run.sumDiagonal(0);
        }
        Checks.between("products", (long) cost * more, 1, cost * MAX_PROBES);
        try (Scratch scratch = Scratch.open()) {
            XTraceDriver driver = new XTraceDriver(run, probes, nystrom, scratch);
            while (true) {
                driver.extend(more);
                run.spend(cost * more, target.isBudget() ? 0 : cost * driver.omega.columns);
                Estimate estimate = run.addToHistory(driver.currentEstimate(), driver.rounding());
                if (target.isBudget() || run.isDone(estimate, driver.rounding())) {
                    return run.finish();
                }
                int m = driver.omega.columns;
                more = Math.min(Math.min(m, MAX_PROBES - m), run.remaining() / cost);
                if (run.prefersSummingTo(more == 0 ? run.order : 2.0 * cost * (m + more))) {
                    return run.sumDiagonal(0);
                }
                if (more == 0) {
                    throw m < MAX_PROBES
                            ? run.failAtLimit()
                            : run.fail("this method takes at most " + MAX_PROBES + " probes", "use Hutch++");
                }
            }
        }
    }

    private void extend(int count) {
        CountingOperator a = run.form.operator();
        int m = omega.columns;
        Matrix drawn = omega.widen(count);
        Matrix image = y.widen(count);
        probes.fill(run.context.stream("probes").child(m), drawn);
        a.apply(drawn, image);
        if (scale == 0) {
            scale = 1 / Columns.powerOfTwoScale(image.frobeniusNorm());
        }
        Blas.scale(1 / scale, image);
        if (!nystrom) {
            Matrix newBasis = q.widen(count);
            Matrix newImage = z.widen(count);
            r = Dense.zeroPadded(r, m + count, m + count, arena);
            newBasis.copyFrom(image);
            new Orthonormalizer(run.context.forStep(m))
                    .orthonormalize(q.all().columnBlock(0, m), newBasis, r.columnBlock(m, count));
            a.apply(newBasis, newImage);
            Blas.scale(1 / scale, newImage);
        }
    }

    private Estimate currentEstimate() {
        if (y.all().frobeniusNorm() == 0 && z.all().frobeniusNorm() == 0 && probes.isInvariant()) {
            return new Estimate(0, 0, 0, run.target.confidence(), run.products());
        }
        try (Scratch scratch = Scratch.open()) {
            LeaveOneOut estimator = nystrom
                    ? new XNysTrace(omega.all(), y.all(), probes.isInvariant(), scratch)
                    : new XTrace(omega.all(), y.all(), q.all(), r, z.all(), probes.isInvariant(), scratch);
            double[] estimates = IntStream.range(0, omega.columns)
                    .mapToDouble(i -> estimator.estimate(i, LeaveOneOut.NONE))
                    .toArray();
            Statistics statistics = new Statistics(estimates);
            double variance = Math.pow(statistics.standardError(), 2) + Math.max(0, estimator.covariance(estimates));
            double margin = rounding() / scale
                    + SampleAccumulator.roundingOf(statistics.mean(), run.type().epsilon());
            return run.target
                    .estimate(statistics, Math.sqrt(variance), margin, run.products(), run.context)
                    .map(value -> scale * value);
        }
    }

    private double rounding() {
        return SampleAccumulator.roundingOf(
                scale * y.all().frobeniusNorm(), run.type().epsilon());
    }
}
