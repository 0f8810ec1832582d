package org.randnla.cli.output;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** A picture of decreasing values against their index, on a logarithmic axis if they span more than a decade. */
public final class DecayPlot extends Plot {
    private static final int MAX_MARKERS = 200;

    private final String quantity;
    private final Axis axis;
    private final double[] values;

    /** What the values are counted by. */
    public enum Axis {
        /** From 1. */
        INDEX,
        /** From 0. */
        ITERATION
    }

    /** A plot of {@code values}, which are not negative. */
    public DecayPlot(String title, String quantity, Axis axis, double[] values) {
        super(title);
        this.axis = axis;
        this.quantity = quantity;
        // The chart needs a point, even for the zero matrix stopped after no step.
        this.values = Arrays.copyOf(values, Math.max(1, values.length));
    }

    @Override
    XYChart chart() {
        double largest = Arrays.stream(values).max().orElse(0);
        boolean logarithmic = Arrays.stream(values).anyMatch(value -> value > 0 && value < largest / 10);
        int[] shown = IntStream.range(0, values.length)
                .filter(j -> !logarithmic || values[j] > 0)
                .toArray();
        int first = axis == Axis.INDEX ? 1 : 0;
        int zeros = values.length - shown.length;
        XYChart chart = frame(
                560,
                axis.name().toLowerCase(Locale.ROOT) + (zeros > 0 ? " (" + zeros + " exact zeros not shown)" : ""),
                quantity);
        // The chart sees exponents, or the values divided by a power of ten.
        double scale = scaleFor(largest);
        XYSeries series = chart.addSeries(
                quantity,
                Arrays.stream(shown).mapToDouble(j -> j + first).toArray(),
                Arrays.stream(shown)
                        .mapToDouble(j -> logarithmic ? Math.log10(values[j]) : values[j] / scale)
                        .toArray());
        series.setLineColor(LINE_COLOR).setLineWidth(1.5f);
        series.setMarkerColor(LINE_COLOR)
                .setMarker(shown.length <= MAX_MARKERS ? SeriesMarkers.CIRCLE : SeriesMarkers.NONE);

        XYStyler style = chart.getStyler();
        style.setXAxisMin(0.0).setXAxisMax(values.length + (double) first);
        if (logarithmic) {
            style.setYAxisMin(Math.floor(series.getYMin())).setYAxisMax(Math.ceil(series.getYMax()));
            style.setyAxisTickLabelsFormattingFunction(y -> isWhole(y) ? "1e" + Math.round(y) : label(Math.pow(10, y)));
        } else {
            style.setYAxisMin(0.0).setYAxisMax(Math.max(1, 1.05 * series.getYMax()));
            style.setyAxisTickLabelsFormattingFunction(y -> label(y * scale));
        }
        return chart;
    }

    private static String label(double value) {
        return value == 0 ? "0" : String.format(Locale.ROOT, "%.3g", value);
    }
}
