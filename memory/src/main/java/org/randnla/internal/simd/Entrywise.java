package org.randnla.internal.simd;

import org.randnla.internal.Parallel;

/** Operations entry by entry, between any two layouts and precisions. Arithmetic is in float64. */
public final class Entrywise {
    /** The rows moved at a time between different layouts, so that the cache lines of both are used whole. */
    private static final int STRIP = 64;

    private Entrywise() {}

    /** Sets y to αx + βy. A real x may go to a complex y. With β = 0, y is not read. */
    public static void combine(double alpha, StridedStorage x, double beta, StridedStorage y) {
        StridedStorage from = (y.prefersColumnOrder() ? x : x.transpose()).unconfined();
        StridedStorage to = (y.prefersColumnOrder() ? y : y.transpose()).unconfined();
        new BlockPartition(to.rows(), to.columns(), from.prefersColumnOrder() ? 1 : STRIP)
                .forEach(
                        1,
                        (_, row, column, rows, columns) -> combineBlock(
                                alpha,
                                from.block(row, column, rows, columns),
                                beta,
                                to.block(row, column, rows, columns)));
    }

    private static void combineBlock(double alpha, StridedStorage x, double beta, StridedStorage y) {
        if (y.columns() > 1 && x.isGapless() && y.isGapless()) {
            combineBlock(alpha, x.asOneColumn(), beta, y.asOneColumn());
            return;
        }
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        boolean sameLayout = x.rowStep() == y.rowStep() && y.rowStep() == to.parts() && from.parts() == to.parts();
        if (sameLayout && alpha == 1 && beta == 0 && from.single() == to.single() && x.conjugated() == y.conjugated()) {
            for (int j = 0; j < y.columns(); j++) {
                y.columnBytes(j).copyFrom(x.columnBytes(j));
            }
            return;
        }
        if (beta == 0 && !to.complex() && y.isUnclosable() && (!sameLayout || from.single() != to.single())) {
            BlockCopy copy = alpha == 1 ? BlockCopy.PLAIN : BlockCopy.scaling(alpha);
            long strip = sameLayout ? y.columns() : STRIP * 2;
            for (long j = 0; j < y.columns(); j += strip) {
                StridedStorage part = y.block(0, j, y.rows(), Math.min(strip, y.columns() - j));
                copy.copy(x.transpose(), j, 0, part.transpose());
            }
            return;
        }
        if (sameLayout && x.conjugated() == y.conjugated()) {
            for (int j = 0; j < y.columns(); j++) {
                KernelChoice.BEST.combine(alpha, from, x.at(0, j), beta, to, y.at(0, j), (int) y.rows() * to.parts());
            }
            return;
        }
        double imaginaryAlpha = alpha * x.imaginarySign() * y.imaginarySign();
        long strip = sameLayout ? y.rows() : STRIP;
        for (long i = 0; i < y.rows(); i += strip) {
            int count = (int) Math.min(strip, y.rows() - i);
            for (int j = 0; j < y.columns(); j++) {
                combineStrided(alpha, x, x.at(i, j), beta, y, y.at(i, j), count);
                if (from.complex()) {
                    combineStrided(imaginaryAlpha, x, x.at(i, j) + 1, beta, y, y.at(i, j) + 1, count);
                } else if (to.complex()) {
                    scaleStrided(beta, y, y.at(i, j) + 1, count);
                }
            }
        }
    }

    private static void combineStrided(
            double alpha, StridedStorage x, long xFirst, double beta, StridedStorage y, long yFirst, int count) {
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        long xStep = x.rowStep();
        long yStep = y.rowStep();
        for (int i = 0; i < count; i++) {
            double term = alpha * from.get(xFirst + i * xStep);
            to.set(yFirst + i * yStep, beta == 0 ? term : term + beta * to.get(yFirst + i * yStep));
        }
    }

    private static void scaleStrided(double beta, StridedStorage y, long first, int count) {
        for (int i = 0; i < count; i++) {
            long at = first + i * y.rowStep();
            y.scalars().set(at, beta == 0 ? 0 : beta * y.scalars().get(at));
        }
    }

    /** Sets y to x − 1c, for a row c whose complex entries are a real part followed by an imaginary part. */
    public static void subtractRow(StridedStorage x, double[] c, StridedStorage y) {
        StridedStorage from = x.unconfined();
        StridedStorage to = y.unconfined();
        int parts = to.scalars().parts();
        new BlockPartition(to.rows(), to.columns(), to.prefersColumnOrder() ? 1 : STRIP * STRIP / 4)
                .forEach(1, (_, row, column, rows, columns) -> {
                    for (long j = column; j < column + columns; j++) {
                        for (int part = 0; part < parts; part++) {
                            double fromSign = part == 0 ? 1 : from.imaginarySign();
                            double toSign = part == 0 ? 1 : to.imaginarySign();
                            double shift = c[(int) j * parts + part];
                            for (long i = row; i < row + rows; i++) {
                                double entry = fromSign * from.scalars().get(from.at(i, j) + part);
                                to.scalars().set(to.at(i, j) + part, toSign * (entry - shift));
                            }
                        }
                    }
                });
    }

    /** Sets every entry to zero. */
    public static void clear(StridedStorage y) {
        StridedStorage to = (y.prefersColumnOrder() ? y : y.transpose()).unconfined();
        new BlockPartition(to.rows(), to.columns(), 1).forEach(1, (_, row, column, rows, columns) -> {
            StridedStorage block = to.block(row, column, rows, columns);
            StridedStorage runs = block.isGapless() ? block.asOneColumn() : block;
            for (int j = 0; j < runs.columns(); j++) {
                runs.columnBytes(j).fill((byte) 0);
            }
        });
    }

    /** Multiplies row i by {@code factors[i]}. */
    public static void scaleRows(double[] factors, StridedStorage y) {
        boolean byColumns = y.prefersColumnOrder();
        StridedStorage columnwise = (byColumns ? y : y.transpose()).unconfined();
        Scalars scalars = columnwise.scalars();
        new BlockPartition(columnwise.rows(), columnwise.columns(), 1).forEach(1, (_, row, column, rows, columns) -> {
            for (long j = column; j < column + columns; j++) {
                long first = columnwise.at(row, j);
                if (byColumns) {
                    scaleEach(factors, (int) row, scalars, first, rows);
                } else {
                    KernelChoice.BEST.combine(
                            factors[(int) j], scalars, first, 0, scalars, first, rows * scalars.parts());
                }
            }
        });
    }

    private static void scaleEach(double[] factors, int firstFactor, Scalars y, long first, int count) {
        if (y.complex()) {
            for (int i = 0; i < 2 * count; i++) {
                y.set(first + i, factors[firstFactor + (i >> 1)] * y.get(first + i));
            }
        } else {
            for (int i = 0; i < count; i++) {
                y.set(first + i, factors[firstFactor + i] * y.get(first + i));
            }
        }
    }

    /** Sets row i of y to row {@code rows[i]} of x; or if {@code scatter}, adds row i of x to that row of y. */
    public static void moveRows(StridedStorage x, int[] rows, boolean scatter, StridedStorage y) {
        StridedStorage from = x.unconfined();
        StridedStorage to = y.unconfined();
        // Tasks divide the columns, not the rows, since an index may repeat. A strip of them stays in the cache.
        int width = x.prefersColumnOrder() && y.prefersColumnOrder()
                ? 1
                : x.prefersColumnOrder() || y.prefersColumnOrder() ? STRIP : STRIP * STRIP;
        int strips = (int) Math.ceilDiv(y.columns(), width);
        Parallel.run(Parallel.workers(strips, rows.length * y.columns()), strips, (_, strip) -> {
            long column = (long) strip * width;
            int count = (int) Math.min(width, to.columns() - column);
            if (width == 1 && !scatter && to.scalars().parts() == 1) {
                gatherColumn(from, rows, column, to);
                return;
            }
            for (int i = 0; i < rows.length; i++) {
                moveRow(
                        from,
                        from.at(scatter ? i : rows[i], column),
                        scatter,
                        to,
                        to.at(scatter ? rows[i] : i, column),
                        count);
            }
        });
    }

    /** A loop this short keeps many cache misses in flight. */
    private static void gatherColumn(StridedStorage x, int[] rows, long column, StridedStorage y) {
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        long source = x.at(0, column);
        long target = y.at(0, column);
        for (int i = 0; i < rows.length; i++) {
            to.set(target + i, from.get(source + rows[i]));
        }
    }

    private static void moveRow(StridedStorage x, long xFirst, boolean add, StridedStorage y, long yFirst, int count) {
        Scalars to = y.scalars();
        for (int part = 0; part < to.parts(); part++) {
            double sign = part == 0 ? 1 : x.imaginarySign() * y.imaginarySign();
            for (int j = 0; j < count; j++) {
                long at = yFirst + j * y.columnStep() + part;
                double value = sign * x.scalars().get(xFirst + j * x.columnStep() + part);
                to.set(at, add ? value + to.get(at) : value);
            }
        }
    }

    /** Multiplies a complex matrix by {@code real + imaginary * i}. */
    public static void scaleComplex(double real, double imaginary, StridedStorage y) {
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

    /** Multiplies the column y by the column x, entry by entry. */
    public static void multiply(StridedStorage x, StridedStorage y) {
        Scalars from = x.scalars();
        Scalars to = y.scalars();
        for (int i = 0; i < y.rows(); i++) {
            long at = y.at(i, 0);
            double real = from.get(x.at(i, 0));
            double re = to.get(at);
            if (to.complex()) {
                double stored = x.imaginarySign() * y.imaginarySign() * from.get(x.at(i, 0) + 1);
                double im = to.get(at + 1);
                to.set(at, real * re - stored * im);
                to.set(at + 1, real * im + stored * re);
            } else {
                to.set(at, real * re);
            }
        }
    }
}
