package org.randnla.bench;

import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.CategorySeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws the speedups of the headline cases between their targets. */
final class SpeedChart {
    private SpeedChart() {}

    static void write(Path png, Map<String, Double> speedups) throws IOException {
        List<Target> targets = Target.ALL.stream()
                .filter(target -> speedups.containsKey(target.name()))
                .toList();
        CategoryChart chart = new CategoryChartBuilder()
                .width(960)
                .height(520)
                .yAxisTitle("speedup over the baseline")
                .build();
        chart.getStyler()
                .setDefaultSeriesRenderStyle(CategorySeries.CategorySeriesRenderStyle.Scatter)
                .setOverlapped(true)
                .setYAxisLogarithmic(true)
                .setYAxisMin(0.3)
                .setYAxisMax(300.0)
                .setXAxisLabelRotation(35)
                .setYAxisDecimalPattern("0.#")
                .setMarkerSize(11)
                .setLegendPosition(Styler.LegendPosition.InsideNW)
                .setChartBackgroundColor(Color.WHITE);
        add(chart, "aim", targets, Target::aim, SeriesMarkers.TRIANGLE_DOWN, Color.LIGHT_GRAY);
        add(chart, "must", targets, Target::must, SeriesMarkers.TRIANGLE_UP, new Color(0xd9, 0x7a, 0x1f));
        add(
                chart,
                "measured",
                targets,
                target -> speedups.getOrDefault(target.name(), Double.NaN),
                SeriesMarkers.CIRCLE,
                new Color(0x1f, 0x5f, 0xa8));
        try (OutputStream out = Files.newOutputStream(png)) {
            BitmapEncoder.saveBitmap(chart, out, BitmapEncoder.BitmapFormat.PNG);
        }
    }

    private static void add(
            CategoryChart chart,
            String name,
            List<Target> targets,
            ToDoubleFunction<Target> figure,
            Marker marker,
            Color colour) {
        chart.addSeries(
                        name,
                        targets.stream().map(Target::name).toList(),
                        targets.stream().map(figure::applyAsDouble).toList())
                .setMarker(marker)
                .setMarkerColor(colour);
    }
}
