package org.randnla.solve;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.SparseStorage;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.RowScales;

/** Diagonal R and C, of powers of two, that give the rows and the columns of RAC like norms near 1. */
final class Equilibration {
    /** Norms are left alone if they are within this ratio of each other, and within the next ratio of 1. */
    private static final double MAX_SPREAD = 16;

    private static final double MAX_MAGNITUDE = 0x1p10;
    private static final int MAX_SWEEPS = 30;

    /** Rows and columns must both spread so widely before they are worth the passes of {@link CurtisReidScaling}. */
    private static final double WIDE_SPREAD = 0x1p16;

    final double[] rows;
    final double[] columns;

    /** Moves a common factor between the two so that C is centred on 1, which leaves the most room for exponents. */
    private Equilibration(double[] rows, double[] columns) {
        DoubleSummaryStatistics range = Arrays.stream(columns).summaryStatistics();
        double centring = Columns.powerOfTwoScale(Math.sqrt(range.getMin()) * Math.sqrt(range.getMax()));
        this.rows = Arrays.stream(rows).map(factor -> factor / centring).toArray();
        this.columns = Arrays.stream(columns).map(factor -> factor * centring).toArray();
    }

    /** Scales the rows and the columns in turn, as Sinkhorn and Knopp do, until their norms no longer differ widely. */
    static Equilibration of(StoredMatrix a, double[] rowNorms) {
        double[] rows = ones(a.rows());
        double[] columnNorms = Columns.norms(a);
        boolean alike = RowScales.spread(columnNorms) <= MAX_SPREAD;
        double[] columns = alike ? ones(a.columns()) : bestStart(a, rowNorms, columnNorms);
        boolean rescaled = rescale(rows, alike ? rowNorms : rowNorms(a, columns));
        for (int sweep = 0; sweep < MAX_SWEEPS && (rescaled || !alike); sweep++) {
            if (!rescale(columns, columnNorms(rows, a, columns))
                    || !rescale(rows, columnNorms(columns, a.transpose(), rows))) {
                break;
            }
        }
        return new Equilibration(rows, columns);
    }

    /**
     * The sweeps converge slowly on a sparse matrix, so they start from the C that would undo a scaling of the rows, of
     * the columns, or of both alike; or of each separately.
     */
    private static double[] bestStart(StoredMatrix a, double[] rowNorms, double[] columnNorms) {
        double[] roots = new double[a.columns()];
        Arrays.setAll(roots, i -> Math.sqrt(Math.hypot(a.getReal(i, i), a.getImaginary(i, i))));
        Start best = new Start(ones(a.columns()), rowNorms)
                .or(Start.of(a, columnNorms))
                .or(Start.of(a, roots));
        if (Math.min(RowScales.spread(rowNorms), RowScales.spread(columnNorms)) > WIDE_SPREAD && isMostlyZero(a)) {
            best = best.or(Start.of(a, CurtisReidScaling.columnSizes(a)));
        }
        return Columns.powerOfTwoScale(Columns.reciprocals(best.columns));
    }

    /** A C, and the norms of the rows of AC. */
    private static final class Start {
        final double[] columns;
        final double[] rowNorms;

        Start(double[] columns, double[] rowNorms) {
            this.columns = columns;
            this.rowNorms = rowNorms;
        }

        static Start of(StoredMatrix a, double[] columnSizes) {
            double[] columns = RowScales.weights(columnSizes);
            return new Start(columns, rowNorms(a, columns));
        }

        /** The other, if it gives a clearly larger determinant once the rows have norm 1. */
        Start or(Start other) {
            double gain =
                    logProduct(other.columns) - logProduct(other.rowNorms) - logProduct(columns) + logProduct(rowNorms);
            return Double.isFinite(gain) && gain > Math.log(MAX_SPREAD) ? other : this;
        }
    }

    private static boolean isMostlyZero(StoredMatrix a) {
        long[] nonzeros = {0};
        SparseStorage.forEach(a, (_, _, _, _) -> nonzeros[0]++);
        return nonzeros[0] <= (long) a.rows() * a.columns() / 2;
    }

    private static double logProduct(double[] factors) {
        return Arrays.stream(factors).map(Math::log).sum();
    }

    /** Scales only the rows of a square operator. */
    static Equilibration ofRows(double[] rowNorms) {
        double[] rows = ones(rowNorms.length);
        rescale(rows, rowNorms);
        return new Equilibration(rows, ones(rowNorms.length));
    }

    /** Scales each column by the size of its unknown, and then the rows. */
    static Equilibration forUnknowns(StoredMatrix a, double[] sizes) {
        double[] columns = Columns.reciprocals(Columns.powerOfTwoScale(sizes));
        return new Equilibration(Columns.powerOfTwoScale(rowNorms(a, columns)), columns);
    }

    /** The norms of the rows of AC. */
    static double[] rowNorms(StoredMatrix a, double[] columns) {
        return columnNorms(columns, a.transpose(), ones(a.rows()));
    }

    /** Multiplies the factors by what brings these norms near 1. Returns whether the norms differed widely. */
    private static boolean rescale(double[] factors, double[] norms) {
        if (RowScales.spread(norms) > MAX_SPREAD) {
            Arrays.setAll(factors, i -> factors[i] * Columns.powerOfTwoScale(norms[i]));
            return true;
        }
        double largest = Arrays.stream(norms).max().orElse(1);
        if (largest > MAX_MAGNITUDE || largest < 1 / MAX_MAGNITUDE) {
            Arrays.setAll(factors, i -> factors[i] * Columns.powerOfTwoScale(largest));
        }
        return false;
    }

    /** The norms of the columns of RAC, whose squares are summed relative to the largest entry so far. */
    private static double[] columnNorms(double[] rows, StoredMatrix a, double[] columns) {
        if (areEqual(rows)) {
            double[] norms = Columns.norms(a);
            Arrays.setAll(norms, j -> rows[0] * norms[j] * columns[j]);
            return norms;
        }
        double[] largest = new double[a.columns()];
        double[] sums = new double[a.columns()];
        SparseStorage.forEach(a, (i, j, real, imaginary) -> {
            double size = rows[i] * (imaginary == 0 ? Math.abs(real) : Math.hypot(real, imaginary));
            if (size > largest[j]) {
                double ratio = largest[j] / size;
                sums[j] = 1 + sums[j] * ratio * ratio;
                largest[j] = size;
            } else if (size > 0) {
                double ratio = size / largest[j];
                sums[j] += ratio * ratio;
            }
        });
        Arrays.setAll(sums, j -> Math.sqrt(sums[j]) * largest[j] * columns[j]);
        return sums;
    }

    private static double[] ones(int count) {
        return DoubleStream.generate(() -> 1).limit(count).toArray();
    }

    private static boolean areEqual(double[] factors) {
        return Arrays.stream(factors).allMatch(factor -> factor == factors[0]);
    }

    /** The residual with the rows scaled by their norms, and also by R if the columns are scaled. */
    ScaledResidual measure(double[] rowNorms, Matrix b) {
        ScaledResidual byNorms = ScaledResidual.of(rowNorms, b);
        return scalesColumns() ? byNorms.and(ScaledResidual.of(Columns.reciprocals(rows), b)) : byNorms;
    }

    /** Whether the columns are scaled by different factors. */
    boolean scalesColumns() {
        return !areEqual(columns);
    }

    /** Whether RAC is just a multiple of A. */
    boolean isUniform() {
        return areEqual(rows) && areEqual(columns);
    }

    /** Multiplies the rows of a block as A's rows are. */
    void scaleRows(Matrix block) {
        scale(rows, block);
    }

    /** Multiplies the rows of a block as A's columns are. */
    void scaleColumns(Matrix block) {
        scale(columns, block);
    }

    private static void scale(double[] factors, Matrix block) {
        if (Arrays.stream(factors).anyMatch(factor -> factor != 1)) {
            Dense.scaleRows(factors, block);
        }
    }
}
