package org.randnla.internal.kernel;

/** Operations entry by entry, between any two layouts and precisions. Arithmetic is in float64. */
public final class Entrywise {
    /** The rows moved at a time between unlike layouts, so that both sides' cache lines are used whole. */
    private static final int STRIP = 64;

    private Entrywise() {}

    /** Sets y to αx + βy. A real x may go to a complex y. With β = 0, y is not read. */
    public static void combine(double alpha, Strided x, double beta, Strided y) {
        Strided from = (y.runsDownColumns() ? x : x.transpose()).lend();
        Strided to = (y.runsDownColumns() ? y : y.transpose()).lend();
        new Blocks(to.rows(), to.columns(), from.runsDownColumns() ? 1 : STRIP)
                .forEach(
                        1,
                        (_, row, column, rows, columns) -> combineBlock(
                                alpha,
                                from.block(row, column, rows, columns),
                                beta,
                                to.block(row, column, rows, columns)));
    }

    private static void combineBlock(double alpha, Strided x, double beta, Strided y) {
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        boolean alike = x.rowStep() == y.rowStep() && y.rowStep() == to.parts() && from.parts() == to.parts();
        if (alike && alpha == 1 && beta == 0 && from.single() == to.single() && x.conjugated() == y.conjugated()) {
            for (int j = 0; j < y.columns(); j++) {
                y.columnBytes(j).copyFrom(x.columnBytes(j));
            }
            return;
        }
        double imaginaryAlpha = alpha * x.imaginarySign() * y.imaginarySign();
        long strip = alike ? y.rows() : STRIP;
        for (long i = 0; i < y.rows(); i += strip) {
            int count = (int) Math.min(strip, y.rows() - i);
            for (int j = 0; j < y.columns(); j++) {
                combineRun(alpha, x, x.at(i, j), beta, y, y.at(i, j), count);
                if (from.complex()) {
                    combineRun(imaginaryAlpha, x, x.at(i, j) + 1, beta, y, y.at(i, j) + 1, count);
                } else if (to.complex()) {
                    scaleRun(beta, y, y.at(i, j) + 1, count);
                }
            }
        }
    }

    private static void combineRun(
            double alpha, Strided x, long xFirst, double beta, Strided y, long yFirst, int count) {
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        long xStep = x.rowStep();
        long yStep = y.rowStep();
        for (int i = 0; i < count; i++) {
            double term = alpha * from.get(xFirst + i * xStep);
            to.set(yFirst + i * yStep, beta == 0 ? term : term + beta * to.get(yFirst + i * yStep));
        }
    }

    private static void scaleRun(double beta, Strided y, long first, int count) {
        for (int i = 0; i < count; i++) {
            long at = first + i * y.rowStep();
            y.scalars().set(at, beta == 0 ? 0 : beta * y.scalars().get(at));
        }
    }

    /** Sets every entry to zero. */
    public static void clear(Strided y) {
        Strided to = (y.runsDownColumns() ? y : y.transpose()).lend();
        new Blocks(to.rows(), to.columns(), 1).forEach(1, (_, row, column, rows, columns) -> {
            Strided block = to.block(row, column, rows, columns);
            for (int j = 0; j < columns; j++) {
                block.columnBytes(j).fill((byte) 0);
            }
        });
    }

    /** Multiplies row i by {@code factors[i]}. */
    public static void scaleRows(double[] factors, Strided y) {
        boolean down = y.runsDownColumns();
        Strided walk = down ? y : y.transpose();
        Scalars scalars = y.scalars();
        int shift = scalars.parts() - 1;
        for (int j = 0; j < walk.columns(); j++) {
            long first = walk.at(0, j);
            for (long i = 0; i < walk.rows() << shift; i++) {
                scalars.set(first + i, factors[down ? (int) (i >> shift) : j] * scalars.get(first + i));
            }
        }
    }

    /** Multiplies a complex matrix by {@code real + imaginary * i}. */
    public static void rotate(double real, double imaginary, Strided y) {
        Scalars scalars = y.scalars();
        double stored = imaginary * y.imaginarySign();
        for (long j = 0; j < y.columns(); j++) {
            for (long i = 0; i < y.rows(); i++) {
                long at = y.at(i, j);
                double re = scalars.get(at);
                double im = scalars.get(at + 1);
                scalars.set(at, real * re - stored * im);
                scalars.set(at + 1, real * im + stored * re);
            }
        }
    }
}
