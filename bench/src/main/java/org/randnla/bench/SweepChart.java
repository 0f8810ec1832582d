package org.randnla.bench;

import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntFunction;
import javax.imageio.ImageIO;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.HeatMapChart;
import org.knowm.xchart.HeatMapChartBuilder;
import org.randnla.Order;
import org.randnla.bench.DenseProblem.Job;

/** Draws the speedups of a {@link Sweep} as a map for each job and layout: red for a loss, and blue for a gain. */
final class SweepChart {
    private static final int WIDTH = 440;
    private static final int HEIGHT = 270;

    /** The colours span the speedups from 2 to the minus this to 2 to the this. */
    private static final double OCTAVES = 3;

    private SweepChart() {}

    static void write(Path png, Map<String, Double> speedups) throws IOException {
        List<Sweep.Cell> cells = Sweep.cells().stream()
                .filter(cell -> speedups.containsKey(cell.name()))
                .toList();
        List<Job> jobs = cells.stream().map(Sweep.Cell::job).distinct().toList();
        BufferedImage page = new BufferedImage(2 * WIDTH, jobs.size() * HEIGHT, BufferedImage.TYPE_INT_RGB);
        for (Job job : jobs) {
            for (Order order : Order.values()) {
                List<Sweep.Cell> part = cells.stream()
                        .filter(cell -> cell.job() == job && cell.order() == order)
                        .toList();
                if (!part.isEmpty()) {
                    page.createGraphics()
                            .drawImage(
                                    map(part, speedups),
                                    order == Order.ROW_MAJOR ? 0 : WIDTH,
                                    jobs.indexOf(job) * HEIGHT,
                                    null);
                }
            }
        }
        ImageIO.write(page, "png", png.toFile());
    }

    private static BufferedImage map(List<Sweep.Cell> cells, Map<String, Double> speedups) {
        Sweep.Cell first = cells.getFirst();
        HeatMapChart chart = new HeatMapChartBuilder()
                .width(WIDTH)
                .height(HEIGHT)
                .title(first.job().name().toLowerCase(Locale.ROOT)
                        + (first.order() == Order.ROW_MAJOR ? ", row-major" : ", column-major"))
                .xAxisTitle("columns")
                .yAxisTitle("rows")
                .build();
        chart.getStyler()
                .setRangeColors(new Color[] {new Color(0xd6, 0x60, 0x4d), Color.WHITE, new Color(0x5b, 0x9b, 0xd5)})
                .setMin(-OCTAVES)
                .setMax(OCTAVES)
                .setShowValue(true)
                .setHeatMapDecimalValueFormatter(octaves -> String.format(Locale.ROOT, "%.2g", Math.pow(2, octaves)))
                .setLegendVisible(false)
                .setChartBackgroundColor(Color.WHITE);
        List<Integer> columns = axis(cells, Sweep.Cell::columns);
        List<Integer> rows = axis(cells, Sweep.Cell::rows);
        chart.addSeries(
                "speedup",
                columns,
                rows,
                cells.stream()
                        .map(cell -> new Number[] {
                            columns.indexOf(cell.columns()),
                            rows.indexOf(cell.rows()),
                            Math.log(speedups.getOrDefault(cell.name(), Double.NaN)) / Math.log(2)
                        })
                        .toList());
        return BitmapEncoder.getBufferedImage(chart);
    }

    private static List<Integer> axis(List<Sweep.Cell> cells, ToIntFunction<Sweep.Cell> size) {
        return cells.stream().mapToInt(size).distinct().sorted().boxed().toList();
    }
}
