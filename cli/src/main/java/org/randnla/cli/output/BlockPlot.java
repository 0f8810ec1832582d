package org.randnla.cli.output;

import java.awt.Color;
import java.awt.Font;
import org.knowm.xchart.AnnotationText;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.SeriesMarkers;
import org.randnla.hierarchical.HierarchicalMatrix;

/** The blocks of a hierarchical matrix, each with its rank, and darker as that rises. */
public final class BlockPlot extends Plot {
    /** Blocks of deeper levels are too small for a label. */
    private static final int MAX_LEVELS = 5;

    private final HierarchicalMatrix matrix;

    public BlockPlot(String title, HierarchicalMatrix matrix) {
        super(title);
        this.matrix = matrix;
    }

    @Override
    XYChart chart() {
        int levels = Math.min(matrix.tree().levels(), MAX_LEVELS);
        int hidden = matrix.tree().levels() - levels;
        XYChart chart = frame(900, "column (grey: " + (hidden == 0 ? "dense" : "smaller blocks") + ")", "row");
        XYStyler style = chart.getStyler();
        style.setDefaultSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea)
                .setPlotGridLinesVisible(false);
        style.setyAxisTickLabelsFormattingFunction(y -> wholeLabel(-y));
        style.setPlotContentSize(0.99).setAnnotationTextFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
        for (int level = 1; level <= levels; level++) {
            int[] ranks = matrix.ranks(level);
            double side = (double) matrix.rows() / ranks.length;
            for (int row = 0; row < ranks.length; row++) {
                int column = row ^ 1;
                addBlock(chart, row, column, side, shade(ranks[row]));
                chart.addAnnotation(new AnnotationText(
                        Integer.toString(ranks[row]), (column + 0.5) * side, -(row + 0.5) * side, false));
            }
        }
        for (int leaf = 0; leaf < 1 << levels; leaf++) {
            addBlock(chart, leaf, leaf, (double) matrix.rows() / (1 << levels), Color.GRAY);
        }
        return chart;
    }

    private Color shade(int rank) {
        return new Color(Color.HSBtoRGB(0.58f, 0.65f * rank / Math.max(1, matrix.maxRank()), 1));
    }

    private static void addBlock(XYChart chart, int row, int column, double side, Color color) {
        double left = column * side;
        double top = -row * side;
        XYSeries series = chart.addSeries(
                Integer.toString(chart.getSeriesMap().size()),
                new double[] {left, left + side, left + side, left, left},
                new double[] {top, top, top - side, top - side, top});
        series.setMarker(SeriesMarkers.NONE)
                .setLineColor(LINE_COLOR)
                .setLineStyle(SeriesLines.SOLID)
                .setLineWidth(1)
                .setFillColor(color);
    }
}
