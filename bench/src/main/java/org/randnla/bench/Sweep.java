package org.randnla.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.randnla.Order;
import org.randnla.bench.DenseProblem.Job;

/** Every {@link DenseProblem} over a grid of shapes and both layouts. One JVM times them all, as a service would run them. */
final class Sweep {
    /** 2 GB, which leaves room for the file and for the peers' copies on a machine of 16 GB. */
    private static final long MAX_ENTRIES = 250_000_000;

    /** The kernel matrix of so many points has 3.2 GB, and scikit-learn holds it three times. */
    private static final int MAX_POINTS = 20_000;

    private static final int[] ROWS = {100, 1_000, 10_000, 100_000, 1_000_000};
    private static final int[] COLUMNS = {10, 50, 250, 1_000, 4_000};
    private static final int[] POINTS = {100, 500, 2_000, 8_000, MAX_POINTS};
    private static final int[] DIMENSIONS = {10, 50};

    /** The compiler gets this long on the first shape of a job, and a quarter of it on each later one. */
    private static final double WARM_UP_SECONDS = 2;

    private static final double TIMED_SECONDS = 0.4;

    /** One job on one shape. */
    record Cell(Job job, int rows, int columns, Order order) {
        String name() {
            return String.format(
                            Locale.ROOT,
                            "%s-%dx%d-%s",
                            job,
                            rows,
                            columns,
                            order == Order.ROW_MAJOR ? "rows" : "columns")
                    .toLowerCase(Locale.ROOT);
        }

        Case asCase() {
            return new Case(
                    name(),
                    this::seconds,
                    "its fastest peer",
                    job.peer((folder, arena) ->
                            job.on(rows, columns, order, arena).write(folder)));
        }

        private List<Double> seconds() {
            Results results = new Results();
            try {
                DenseProblem problem = job.on(rows, columns, order, results.input());
                Runnable call = () -> problem.solve(results.next());
                List<Double> _ =
                        repeat(call, rows == ROWS[0] && columns == COLUMNS[0] ? WARM_UP_SECONDS : WARM_UP_SECONDS / 4);
                List<Double> seconds = repeat(call, TIMED_SECONDS);
                problem.check();
                return seconds;
            } finally {
                results.close();
            }
        }
    }

    private Sweep() {}

    private static List<Double> repeat(Runnable call, double duration) {
        List<Double> seconds = new ArrayList<>();
        for (double total = 0; total < duration; total += seconds.getLast()) {
            long start = System.nanoTime();
            call.run();
            seconds.add((System.nanoTime() - start) / 1e9);
        }
        return seconds;
    }

    static List<Cell> cells() {
        List<Cell> cells = new ArrayList<>();
        for (Job job : Job.values()) {
            for (int rows : job == Job.KRR ? POINTS : ROWS) {
                for (int columns : job == Job.KRR ? DIMENSIONS : COLUMNS) {
                    if ((long) rows * columns <= MAX_ENTRIES && (job != Job.LSTSQ || rows >= 2 * columns)) {
                        cells.add(new Cell(job, rows, columns, Order.ROW_MAJOR));
                        cells.add(new Cell(job, rows, columns, Order.COLUMN_MAJOR));
                    }
                }
            }
        }
        return cells;
    }
}
