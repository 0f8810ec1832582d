package org.randnla.cli.output;

import java.util.List;
import java.util.Locale;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.randnla.estimate.Estimate;

/** An estimate and its interval, against the number of products. */
public final class EstimatePlot extends Plot {
    private final String quantity;
    private final Estimate estimate;

    public EstimatePlot(String title, String quantity, Estimate estimate) {
        super(title);
        this.quantity = quantity;
        this.estimate = estimate;
    }

    @Override
    XYChart chart() {
        List<Estimate> steps = estimate.history();
        // The chart sees distances from the last value, so that a narrow interval still has ticks.
        double centre = estimate.value();
        double halfWidth = steps.stream()
                .mapToDouble(step -> Math.max(step.upper() - centre, centre - step.lower()))
                .max()
                .orElse(0);
        double scale = scaleFor(halfWidth);
        int digits = Math.clamp(3 + Math.round(Math.log10(scaleFor(Math.abs(centre)) / scale)), 3, 17);
        XYChart chart = frame(
                560,
                "products",
                String.format(Locale.ROOT, "%s, with its %.4g%% interval", quantity, 100 * estimate.confidence()));
        double[] products = steps.stream().mapToDouble(Estimate::products).toArray();
        for (int j = 0; j < steps.size(); j++) {
            chart.addSeries("interval " + j, new double[] {products[j], products[j]}, new double[] {
                        (steps.get(j).lower() - centre) / scale, (steps.get(j).upper() - centre) / scale
                    })
                    .setMarker(SeriesMarkers.NONE)
                    .setLineStyle(SeriesLines.SOLID)
                    .setLineColor(LINE_COLOR.brighter())
                    .setLineWidth(2.5f);
        }
        chart.addSeries(
                        "estimate",
                        products,
                        steps.stream()
                                .mapToDouble(step -> (step.value() - centre) / scale)
                                .toArray())
                .setMarker(SeriesMarkers.CIRCLE)
                .setMarkerColor(LINE_COLOR)
                .setLineStyle(SeriesLines.SOLID)
                .setLineColor(LINE_COLOR)
                .setLineWidth(1);
        chart.getStyler().setXAxisMin(0.0).setXAxisMax(1.05 * estimate.products() + 1);
        chart.getStyler().setYAxisMin(-Math.max(1, halfWidth / scale)).setYAxisMax(Math.max(1, halfWidth / scale));
        chart.getStyler()
                .setyAxisTickLabelsFormattingFunction(
                        y -> String.format(Locale.ROOT, "%." + digits + "g", centre + y * scale));
        return chart;
    }
}
