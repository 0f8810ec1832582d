package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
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
final class Coordinates implements Points {
    /** A squared distance below this share of ‖y‖² has lost digits all the same, and is summed from the differences. */
    private static final double CLOSE = 0x1p-8;

    private static final double CLOSE_IN_SINGLE = 0x1p-5;
    private static final double LEAST_EXPONENT_IN_SINGLE = -40;

    private final Profile profile;
    private final double[] centre;

    /** A point in each row, with their squared norms from {@code first} on. */
    private final Matrix x;

    private final double[] squares;
    private final int first;

    private Coordinates(Profile profile, double[] centre, Matrix x, double[] squares, int first) {
        this.profile = profile;
        this.centre = centre;
        this.x = x;
        this.squares = squares;
        this.first = first;
    }

    private Coordinates(Profile profile, double[] centre, Matrix x) {
        this(profile, centre, x, new double[x.rows()], 0);
        for (int i = 0; i < x.rows(); i++) {
            for (int c = 0; c < x.columns(); c++) {
                squares[i] += x.get(i, c) * x.get(i, c);
            }
        }
    }

    static Coordinates of(Profile profile, Matrix points, Arena arena) {
        double[] mean = new double[points.columns()];
        if (profile instanceof Profile.Gaussian || profile instanceof Profile.Matern) {
            for (int i = 0; i < points.rows(); i++) {
                for (int c = 0; c < mean.length; c++) {
                    mean[c] += (points.get(i, c) - mean[c]) / (i + 1);
                }
            }
        }
        return prepare(profile, mean, points, points.type(), arena);
    }

    private static Coordinates prepare(Profile profile, double[] centre, Matrix points, ElementType type, Arena arena) {
        Matrix x = Matrix.zeros(type, points.rows(), points.columns(), Order.ROW_MAJOR, arena);
        for (int i = 0; i < x.rows(); i++) {
            double unit = switch (profile) {
                case Profile.Gaussian gaussian -> gaussian.bandwidth();
                case Profile.Matern matern -> matern.bandwidth();
                case Profile.Angular _ -> points.rowBlock(i, 1).frobeniusNorm();
                default -> 1;
            };
            if (unit == 0) {
                throw new IllegalArgumentException("a point is zero, and has no angle");
            }
            for (int c = 0; c < centre.length; c++) {
                x.set(i, c, (points.get(i, c) - centre[c]) / unit);
            }
        }
        Coordinates prepared = new Coordinates(profile, centre, x);
        double limit = Finite.headroom(type);
        if (!DoubleStream.concat(Arrays.stream(prepared.squares), Arrays.stream(prepared.diagonal()))
                .allMatch(value -> value < limit)) {
            throw new IllegalArgumentException("the points overflow " + type + " in the kernel " + profile);
        }
        return prepared;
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
        if (profile instanceof Profile.Polynomial polynomial) {
            polynomial.map(values, size(), new double[size()]);
        } else {
            Arrays.fill(values, 1);
        }
        return values;
    }

    @Override
    public void evaluate(Points others, Matrix tile) {
        Coordinates y = (Coordinates) others;
        if (isNarrow()) {
            Dense.gemmOnThisThread(x, y.x.transpose(), 0, tile);
        } else {
            Blas.gemm(1, x, y.x.transpose(), 0, tile);
        }
        ColumnChunks runs = new ColumnChunks();
        double least = type().isSingle() ? LEAST_EXPONENT_IN_SINGLE : ElementaryFunctions.LEAST_EXPONENT;
        runs.map(tile, (values, count, row, column) -> {
            if (profile instanceof Profile.Radial radial) {
                toSquaredDistances(values, count, row, y, column, runs.spare());
                radial.map(values, count, runs.spare(), least);
            } else if (profile instanceof Profile.Polynomial polynomial) {
                polynomial.map(values, count, runs.spare());
            }
        });
    }

    private void toSquaredDistances(double[] products, int count, int row, Coordinates y, int column, double[] spare) {
        double own = y.squares[y.first + column];
        // The compiler vectorizes a loop whose arrays share one index.
        System.arraycopy(squares, first + row, spare, 0, count);
        for (int i = 0; i < count; i++) {
            products[i] = Math.abs(spare[i] + own - 2 * products[i]);
        }
        double close = own * (type().isSingle() ? CLOSE_IN_SINGLE : CLOSE);
        // The Gaussian is smooth in the square, so only its absolute error matters.
        if (close > 1 || !(profile instanceof Profile.Gaussian)) {
            for (int i = 0; i < count; i++) {
                if (products[i] < close) {
                    products[i] = squaredDistance(row + i, y, column);
                }
            }
        }
    }

    private double squaredDistance(int i, Coordinates y, int j) {
        double sum = 0;
        for (int c = 0; c < x.columns(); c++) {
            double difference = x.get(i, c) - y.x.get(j, c);
            sum += difference * difference;
        }
        return sum;
    }

    @Override
    public Points range(int from, int count) {
        return new Coordinates(profile, centre, x.rowBlock(from, count), squares, first + from);
    }

    @Override
    public Points select(int[] indices, Arena arena) {
        return new Coordinates(profile, centre, Points.rowsOf(x, indices, arena));
    }

    @Override
    public Points inDouble(Arena arena) {
        return new Coordinates(profile, centre, Points.copyOf(x, FLOAT64, arena));
    }

    @Override
    public int inputs() {
        return x.columns();
    }

    @Override
    public Points admit(Matrix points, Arena arena) {
        // Rounded as the given points were, so that one of them comes out the same again.
        Coordinates admitted = prepare(profile, centre, points, points.type(), arena);
        return points.type() == type() ? admitted : admitted.inDouble(arena);
    }

    @Override
    public @Nullable Points lend() {
        return isNarrow() ? new Coordinates(profile, centre, Dense.lend(x), squares, first) : null;
    }

    /** In more dimensions a tile is mostly its {@code gemm}, which has threads of its own. */
    private boolean isNarrow() {
        return x.columns() <= 128;
    }

    /** Column-major, which OpenBLAS's kernels for small matrices take without packing. */
    @Override
    public Points forTiles(Arena arena) {
        return new Coordinates(profile, centre, x.toDense(arena), squares, first);
    }
}
