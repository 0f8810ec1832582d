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

/** Runs a {@link LeaveOut} estimator. On the way to a tolerance it doubles the probes, and keeps every product. */
final class XTraceDriver {
    /** Time grows with the square of the probes, and the tables with it. */
    static final int MOST_PROBES = 1024;

    private static final int FIRST_PROBES = 32;

    private final TraceRun course;
    private final Probes probes;
    private final boolean nystrom;
    private final Arena arena;
    private final GrowingBlock omega;

    /** The images, their factors and AQ, all over the unit. */
    private final GrowingBlock y;

    private final GrowingBlock q;
    private Matrix r;
    private final GrowingBlock z;
    private double unit;

    /** A block that gains columns. Its room grows ahead of need, since pages that are never touched cost nothing. */
    private final class GrowingBlock {
        private Matrix room = Matrix.zeros(course.type(), course.order, 0, arena);
        private int columns;

        Matrix all() {
            return room.columnBlock(0, columns);
        }

        /** Returns the new columns. */
        Matrix widen(int count) {
            int wider = columns + count;
            if (room.columns() < wider) {
                int ahead = course.goal.isBudget()
                        ? 0
                        : Math.min(4 * wider, course.form.operator().roomForBasis());
                room = Dense.enlarged(all(), room.rows(), Math.max(wider, ahead), arena);
            }
            columns = wider;
            return room.columnBlock(wider - count, count);
        }
    }

    private XTraceDriver(TraceRun course, Probes probes, boolean nystrom, Arena arena) {
        this.course = course;
        this.probes = probes;
        this.nystrom = nystrom;
        this.arena = arena;
        omega = new GrowingBlock();
        y = new GrowingBlock();
        q = new GrowingBlock();
        z = new GrowingBlock();
        r = Matrix.zeros(course.type(), 0, 0, arena);
    }

    static Estimate run(TraceRun course, Probes probes, boolean nystrom) {
        int cost = nystrom ? 1 : 2;
        SamplingTarget goal = course.goal;
        int more = Math.min(course.left() / cost, goal.isBudget() ? Integer.MAX_VALUE : FIRST_PROBES);
        if (course.prefersSummingTo(goal.isBudget() ? course.left() : 2 * cost * more)) {
            return course.sumDiagonal(0);
        }
        Checks.between("products", (long) cost * more, 1, cost * MOST_PROBES);
        try (Scratch scratch = Scratch.open()) {
            XTraceDriver sampler = new XTraceDriver(course, probes, nystrom, scratch);
            while (true) {
                sampler.extend(more);
                course.spend(cost * more, goal.isBudget() ? 0 : cost * sampler.omega.columns);
                Estimate estimate = course.note(sampler.estimate());
                if (goal.isBudget() || course.isDone(estimate, sampler.rounding())) {
                    return course.finish();
                }
                int m = sampler.omega.columns;
                more = Math.min(Math.min(m, MOST_PROBES - m), course.left() / cost);
                if (course.prefersSummingTo(more == 0 ? course.order : 2.0 * cost * (m + more))) {
                    return course.sumDiagonal(0);
                }
                if (more == 0) {
                    throw m < MOST_PROBES
                            ? course.failAtLimit()
                            : course.fail("this method takes at most " + MOST_PROBES + " probes");
                }
            }
        }
    }

    private void extend(int count) {
        CountingOperator a = course.form.operator();
        int m = omega.columns;
        Matrix drawn = omega.widen(count);
        Matrix image = y.widen(count);
        probes.fill(course.context.stream("probes").child(m), drawn);
        a.apply(drawn, image);
        if (unit == 0) {
            unit = 1 / Columns.balancing(image.frobeniusNorm());
        }
        Blas.scale(1 / unit, image);
        if (!nystrom) {
            Matrix fresh = q.widen(count);
            Matrix freshImage = z.widen(count);
            r = Dense.enlarged(r, m + count, m + count, arena);
            fresh.copyFrom(image);
            new Orthonormalizer(course.context.forStep(m))
                    .orthonormalize(q.all().columnBlock(0, m), fresh, r.columnBlock(m, count));
            a.apply(fresh, freshImage);
            Blas.scale(1 / unit, freshImage);
        }
    }

    private Estimate estimate() {
        if (y.all().frobeniusNorm() == 0 && z.all().frobeniusNorm() == 0 && probes.isInvariant()) {
            return new Estimate(0, 0, 0, course.goal.confidence(), course.products());
        }
        try (Scratch scratch = Scratch.open()) {
            LeaveOut tables = nystrom
                    ? new XNysTrace(omega.all(), y.all(), probes.isInvariant(), scratch)
                    : new XTrace(omega.all(), y.all(), q.all(), r, z.all(), probes.isInvariant(), scratch);
            double[] estimates = IntStream.range(0, omega.columns)
                    .mapToDouble(i -> tables.estimate(i, LeaveOut.NONE))
                    .toArray();
            Statistics statistics = new Statistics(estimates);
            double variance = Math.pow(statistics.standardError(), 2) + Math.max(0, tables.covariance(estimates));
            double slack = rounding() / unit
                    + Tally.roundingOf(statistics.mean(), course.type().epsilon());
            return course.goal
                    .estimate(statistics, Math.sqrt(variance), slack, course.products(), course.context)
                    .map(value -> unit * value);
        }
    }

    private double rounding() {
        return Tally.roundingOf(unit * y.all().frobeniusNorm(), course.type().epsilon());
    }
}
