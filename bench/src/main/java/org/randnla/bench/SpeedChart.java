package org.randnla.bench;

import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.CategorySeries;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws the speedups of some cases, with a line where the baseline is as fast. */
final class SpeedChart {
    private SpeedChart() {}

    static void write(Path png, Map<String, Double> speedups) throws IOException {
        List<String> names = List.copyOf(speedups.keySet());
        CategoryChart chart = new CategoryChartBuilder()
                .width(960)
                .height(520)
                .yAxisTitle("speedup over the baseline")
                .build();
        chart.getStyler()
                .setDefaultSeriesRenderStyle(CategorySeries.CategorySeriesRenderStyle.Scatter)
                .setOverlapped(true)
                .setYAxisLogarithmic(true)
                .setYAxisMin(0.1)
                .setYAxisMax(300.0)
                .setXAxisLabelRotation(35)
                .setYAxisDecimalPattern("0.#")
                .setMarkerSize(11)
                .setLegendVisible(false)
                .setChartBackgroundColor(Color.WHITE);
        chart.addSeries("baseline", names, Collections.nCopies(names.size(), 1.0))
                .setChartCategorySeriesRenderStyle(CategorySeries.CategorySeriesRenderStyle.Line)
                .setMarker(SeriesMarkers.NONE)
                .setLineColor(Color.GRAY);
        chart.addSeries("measured", names, List.copyOf(speedups.values()))
                .setMarker(SeriesMarkers.CIRCLE)
                .setMarkerColor(new Color(0x1f, 0x5f, 0xa8));
        try (OutputStream out = Files.newOutputStream(png)) {
            BitmapEncoder.saveBitmap(chart, out, BitmapEncoder.BitmapFormat.PNG);
        }
    }
}
