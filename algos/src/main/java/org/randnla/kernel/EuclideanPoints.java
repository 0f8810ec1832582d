package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.simd.ElementaryFunctions;

/**
 * Points for a built-in kernel, which is a {@code gemm} and then a function of each entry. For a kernel of distances they
 * are centred first, or ‖x‖² + ‖y‖² − 2⟨x, y⟩ would cancel for points far from the origin.
 */
final class EuclideanPoints implements Points {
    /**
     * A squared distance below this fraction of ‖y‖² has still lost digits to cancellation, and is recomputed from the
     * differences.
     */
    private static final double CLOSE = 0x1p-8;

    private static final double CLOSE_IN_SINGLE = 0x1p-5;
    private static final double MIN_EXPONENT_IN_SINGLE = -40;

    private final KernelFunction function;
    private final double[] centre;

    /**
     * The points as they were given. Centring and scaling round them relative to their distance from the centre, which
     * one outlier can make large, so differences are taken from these.
     */
    private final Matrix given;

    /** A prepared point in each row, with their squared norms from {@code first} on. */
    private final Matrix x;

    private final double[] squares;
    private final int first;

    private EuclideanPoints(
            KernelFunction function, double[] centre, Matrix given, Matrix x, double[] squares, int first) {
        this.function = function;
        this.centre = centre;
        this.given = given;
        this.x = x;
        this.squares = squares;
        this.first = first;
    }

    private EuclideanPoints(KernelFunction function, double[] centre, Matrix given, Matrix x) {
        this(function, centre, given, x, new double[x.rows()], 0);
        for (int i = 0; i < x.rows(); i++) {
            for (int c = 0; c < x.columns(); c++) {
                squares[i] += x.get(i, c) * x.get(i, c);
            }
        }
    }

    static EuclideanPoints of(KernelFunction function, Matrix points, Arena arena) {
        double[] centre = function instanceof KernelFunction.Stationary ? mean(points) : new double[points.columns()];
        return prepare(function, centre, points, points.type(), arena);
    }

    static double[] mean(Matrix points) {
        double[] mean = new double[points.columns()];
        for (int i = 0; i < points.rows(); i++) {
            for (int c = 0; c < mean.length; c++) {
                mean[c] += (points.get(i, c) - mean[c]) / (i + 1);
            }
        }
        return mean;
    }

    private static EuclideanPoints prepare(
            KernelFunction function, double[] centre, Matrix points, ElementType type, Arena arena) {
        double limit = Finite.maxSafeNorm(type);
        Matrix x = Matrix.zeros(type, points.rows(), points.columns(), Order.ROW_MAJOR, arena);
        for (int i = 0; i < x.rows(); i++) {
            double scale = switch (function) {
                case KernelFunction.Stationary stationary -> stationary.bandwidth();
                case KernelFunction.Angular _ -> points.rowBlock(i, 1).frobeniusNorm();
                default -> 1;
            };
            if (scale == 0) {
                throw new IllegalArgumentException("a point is zero, and has no angle");
            }
            for (int c = 0; c < centre.length; c++) {
                x.set(i, c, Math.clamp((points.get(i, c) - centre[c]) / scale, -limit, limit));
            }
        }
        Matrix given = function instanceof KernelFunction.Stationary ? Points.copyOf(points, type, arena) : x;
        EuclideanPoints prepared = new EuclideanPoints(function, centre, given, x);
        if (!DoubleStream.concat(Arrays.stream(prepared.squares), Arrays.stream(prepared.diagonal()))
                .allMatch(value -> value < limit)) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "the points overflow %s in the kernel %s: a squared length or a value is above %.1e; %s%s",
                    type,
                    function,
                    limit,
                    type.isSingle() ? "use double precision, or " : "",
                    function instanceof KernelFunction.Stationary ? "raise the bandwidth" : "scale the points down"));
        }
        return prepared;
    }

    /** The coordinates that the kernel's formula takes, with a point in each row. */
    Matrix coordinates() {
        return given;
    }

    KernelFunction function() {
        return function;
    }

    @Override
    public int size() {
        return x.rows();
    }

    @Override
    public ElementType type() {
        return x.type();
    }

    @Override
    public double[] diagonal() {
        double[] values = Arrays.copyOfRange(squares, first, first + size());
        if (function instanceof KernelFunction.Polynomial polynomial) {
            polynomial.map(values, size(), new double[size()]);
        } else {
            Arrays.fill(values, 1);
        }
        return values;
    }

    @Override
    public void evaluate(Points others, Matrix tile) {
        EuclideanPoints y = (EuclideanPoints) others;
        Blas.gemm(1, x, y.x.transpose(), 0, tile);
        ColumnChunks chunks = new ColumnChunks();
        double minExponent = type().isSingle() ? MIN_EXPONENT_IN_SINGLE : ElementaryFunctions.MIN_EXPONENT;
        chunks.map(tile, (values, count, row, column) -> {
            if (function instanceof KernelFunction.Radial radial) {
                toSquaredDistances(values, count, row, y, column, chunks.spare());
                radial.map(values, count, chunks.spare(), minExponent);
            } else if (function instanceof KernelFunction.Polynomial polynomial) {
                polynomial.map(values, count, chunks.spare());
            }
        });
    }

    private void toSquaredDistances(
            double[] products, int count, int row, EuclideanPoints y, int column, double[] workspace) {
        double squaredNorm = y.squares[y.first + column];
        // The compiler vectorizes a loop whose arrays all have the same index.
        System.arraycopy(squares, first + row, workspace, 0, count);
        for (int i = 0; i < count; i++) {
            products[i] = Math.abs(workspace[i] + squaredNorm - 2 * products[i]);
        }
        double close = squaredNorm * (type().isSingle() ? CLOSE_IN_SINGLE : CLOSE);
        // The Gaussian is smooth in the squared distance, so only its absolute error matters.
        if (close > 1 || !(function instanceof KernelFunction.Gaussian)) {
            for (int i = 0; i < count; i++) {
                if (products[i] < close) {
                    products[i] = squaredDistance(row + i, y, column);
                }
            }
        }
    }

    private double squaredDistance(int i, EuclideanPoints y, int j) {
        double scale = function instanceof KernelFunction.Stationary stationary ? stationary.bandwidth() : 1;
        double sum = 0;
        for (int c = 0; c < x.columns(); c++) {
            double difference = (given.get(i, c) - y.given.get(j, c)) / scale;
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public Points range(int from, int count) {
        return new EuclideanPoints(
                function, centre, given.rowBlock(from, count), x.rowBlock(from, count), squares, first + from);
    }

    @Override
    public Points select(int[] indices, Arena arena) {
        Matrix rows = Points.rowsOf(x, indices, arena);
        return new EuclideanPoints(
                function,
                centre,
                function instanceof KernelFunction.Stationary ? Points.rowsOf(given, indices, arena) : rows,
                rows);
    }

    @Override
    public Points inDouble(Arena arena) {
        return prepare(function, centre, given, FLOAT64, arena);
    }

    @Override
    public int inputs() {
        return x.columns();
    }

    @Override
    public Points prepareNew(Matrix points, Arena arena) {
        if (function instanceof KernelFunction.Angular && points.type() != type()) {
            // Rounded as the training points were, so that a point equal to one of them gets the same direction.
            return prepare(function, centre, points, points.type(), arena).inDouble(arena);
        }
        return prepare(function, centre, points, type(), arena);
    }

    @Override
    public Points forWorkerThreads() {
        return new EuclideanPoints(function, centre, Dense.unconfined(given), Dense.unconfined(x), squares, first);
    }

    /** Column-major, which OpenBLAS's kernels for small matrices take without packing. */
    @Override
    public Points forTiles(Arena arena) {
        return new EuclideanPoints(function, centre, given, x.toDense(arena), squares, first);
    }
}
