package org.randnla.cli.output;

import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Locale;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.VectorGraphicsEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;

/** A picture for {@code --plot}: its title, its look, and its file's format. */
public abstract class Plot {
    static final Color LINE_COLOR = new Color(0x1f, 0x5f, 0xa8);
    static final Color GRID_COLOR = new Color(0xdd, 0xdd, 0xdd);
    private static final int LONGEST_TITLE = 70;

    private final String title;

    Plot(String title) {
        String plain = title.replaceAll("\\p{C}", "?");
        this.title = plain.codePointCount(0, plain.length()) > LONGEST_TITLE
                ? plain.substring(0, plain.offsetByCodePoints(0, LONGEST_TITLE)) + "..."
                : plain;
    }

    abstract XYChart chart();

    /** A chart with the title and no data. */
    final XYChart frame(int height, String xTitle, String yTitle) {
        XYChart chart = new XYChartBuilder()
                .width(900)
                .height(height)
                .title(title)
                .xAxisTitle(xTitle)
                .yAxisTitle(yTitle)
                .build();
        chart.getStyler()
                .setLegendVisible(false)
                .setChartBackgroundColor(Color.WHITE)
                .setMarkerSize(6);
        chart.getStyler().setPlotGridLinesColor(GRID_COLOR).setxAxisTickLabelsFormattingFunction(Plot::wholeLabel);
        return chart;
    }

    static void checkName(Path file) {
        if (!hasExtension(file, ".png") && !hasExtension(file, ".svg")) {
            throw new IllegalArgumentException("the plot " + file + " must end in .png or .svg");
        }
    }

    private static boolean hasExtension(Path file, String extension) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(extension);
    }

    /** Draws in the format that the name says. */
    final void draw(Path name, OutputStream out) throws IOException {
        if (hasExtension(name, ".svg")) {
            VectorGraphicsEncoder.saveVectorGraphic(chart(), out, VectorGraphicsEncoder.VectorGraphicsFormat.SVG);
        } else {
            BitmapEncoder.saveBitmap(chart(), out, BitmapEncoder.BitmapFormat.PNG);
        }
    }

    static boolean isWhole(double x) {
        return Math.abs(x - Math.rint(x)) < 1e-9;
    }

    static String wholeLabel(double x) {
        return isWhole(x) ? Long.toString(Math.round(x)) : " ";
    }

    /** The power of ten that a chart's values are divided by: its own ticks fail near the ends of double's range. */
    static double scaleFor(double largest) {
        return largest > 0 ? Math.pow(10, Math.floor(Math.log10(largest))) : 1;
    }
}
