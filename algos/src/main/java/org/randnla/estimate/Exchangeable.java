package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.dense.Columns;
import org.randnla.internal.dense.Dense;
import org.randnla.support.Orthonormalizer;

/** Runs a {@link LeaveOut} estimator. On the way to a tolerance it doubles the probes, and keeps every product. */
final class Exchangeable {
    /** Time grows with the square of the probes, and the tables with it. */
    static final int MOST_PROBES = 1024;

    private static final int FIRST_PROBES = 32;

    private final Course course;
    private final Probes probes;
    private final boolean nystrom;
    private final Arena arena;
    private Matrix omega;

    /** The images, their factors and AQ, all over the unit. */
    private Matrix y;

    private Matrix q;
    private Matrix r;
    private Matrix z;
    private double unit;

    /** The memory of Ω, Y, Q and Z. */
    private final Matrix[] rooms;

    private Exchangeable(Course course, Probes probes, boolean nystrom, Arena arena) {
        this.course = course;
        this.probes = probes;
        this.nystrom = nystrom;
        this.arena = arena;
        omega = Matrix.zeros(course.type(), course.order, 0, arena);
        y = omega;
        q = omega;
        z = omega;
        r = omega.rowBlock(0, 0);
        rooms = new Matrix[] {omega, y, q, z};
    }

    static Estimate run(Course course, Probes probes, boolean nystrom) {
        int cost = nystrom ? 1 : 2;
        Goal goal = course.goal;
        int more = Math.min(course.left() / cost, goal.isBudget() ? Integer.MAX_VALUE : FIRST_PROBES);
        if (course.prefersSummingTo(goal.isBudget() ? course.left() : 2 * cost * more)) {
            return course.sumDiagonal(0);
        }
        Checks.between("products", (long) cost * more, 1, cost * MOST_PROBES);
        try (Scratch scratch = Scratch.open()) {
            Exchangeable sampler = new Exchangeable(course, probes, nystrom, scratch);
            while (true) {
                sampler.extend(more);
                course.spend(cost * more, goal.isBudget() ? 0 : cost * sampler.omega.columns());
                Estimate estimate = course.note(sampler.estimate());
                if (goal.isBudget() || course.isDone(estimate, sampler.rounding())) {
                    return course.finish();
                }
                int m = sampler.omega.columns();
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
        Counted a = course.form.operator();
        int m = omega.columns();
        omega = widen(0, omega, count);
        y = widen(1, y, count);
        Matrix image = y.columnBlock(m, count);
        probes.fill(course.sampling.stream("probes").child(m), omega.columnBlock(m, count));
        a.apply(omega.columnBlock(m, count), image);
        if (unit == 0) {
            unit = 1 / Columns.balancing(new double[] {image.frobeniusNorm()})[0];
        }
        Blas.scale(1 / unit, image);
        if (!nystrom) {
            q = widen(2, q, count);
            z = widen(3, z, count);
            r = Dense.enlarged(r, m + count, m + count, arena);
            q.columnBlock(m, count).copyFrom(image);
            new Orthonormalizer(course.sampling.forStep(m))
                    .orthonormalize(q.columnBlock(0, m), q.columnBlock(m, count), r.columnBlock(m, count));
            a.apply(q.columnBlock(m, count), z.columnBlock(m, count));
            Blas.scale(1 / unit, z.columnBlock(m, count));
        }
    }

    /** A block with more columns. Its room grows ahead of need, since pages that are never touched cost nothing. */
    private Matrix widen(int which, Matrix block, int count) {
        int columns = block.columns() + count;
        if (rooms[which].columns() < columns) {
            int ahead = course.goal.isBudget()
                    ? 0
                    : Math.min(4 * columns, course.form.operator().roomForBasis());
            rooms[which] = Dense.enlarged(block, block.rows(), Math.max(columns, ahead), arena);
        }
        return rooms[which].columnBlock(0, columns);
    }

    private Estimate estimate() {
        if (y.frobeniusNorm() == 0 && z.frobeniusNorm() == 0 && probes.isInvariant()) {
            return new Estimate(0, 0, 0, course.goal.confidence(), course.products());
        }
        try (Scratch scratch = Scratch.open()) {
            LeaveOut tables = nystrom
                    ? new XNysTrace(omega, y, probes.isInvariant(), scratch)
                    : new XTrace(omega, y, q, r, z, probes.isInvariant(), scratch);
            double[] estimates = IntStream.range(0, omega.columns())
                    .mapToDouble(i -> tables.estimate(i, LeaveOut.NONE))
                    .toArray();
            Statistics statistics = new Statistics(estimates);
            double variance = Math.pow(statistics.standardError(), 2) + Math.max(0, tables.covariance(estimates));
            double slack = rounding() / unit
                    + Tally.roundingOf(statistics.mean(), course.type().epsilon());
            return course.goal
                    .estimate(statistics, Math.sqrt(variance), slack, course.products(), course.sampling)
                    .map(value -> unit * value);
        }
    }

    private double rounding() {
        return Tally.roundingOf(unit * y.frobeniusNorm(), course.type().epsilon());
    }
}
