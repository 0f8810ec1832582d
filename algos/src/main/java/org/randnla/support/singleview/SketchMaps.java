package org.randnla.support.singleview;

import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.randnla.LinearOperator;
import org.randnla.internal.Scratch;

/** The five test matrices of the single-view sketch, and how an update of A passes through them. */
public final class SketchMaps {
    final TestMatrix upsilon;
    final TestMatrix omega;
    public final TestMatrix phi;
    final TestMatrix psi;
    public final TestMatrix theta;
    private final List<TestMatrix.Column> cachedColumns;

    public SketchMaps(SketchShape shape) {
        upsilon = TestMatrix.of("corange", shape, shape.rangeSize(), shape.rows());
        omega = TestMatrix.of("range", shape, shape.rangeSize(), shape.columns());
        phi = TestMatrix.of("core rows", shape, shape.coreSize(), shape.rows());
        psi = TestMatrix.of("core columns", shape, shape.coreSize(), shape.columns());
        theta = TestMatrix.probes(shape, SketchShape.PROBES);
        cachedColumns = Stream.of(upsilon, omega, phi, psi, theta)
                .map(TestMatrix::column)
                .toList();
    }

    /**
     * Adds the images of a block H, whose rows and columns are at these positions in A, to the views from {@link
     * Sketches#under}.
     */
    public void addBlock(IntToLongFunction rows, IntToLongFunction columns, LinearOperator h, Sketches under) {
        upsilon.addProduct(rows, h, under.corange());
        omega.addProduct(columns, h.adjoint(), under.range());
        theta.addProduct(rows, h, under.error());
        try (Scratch scratch = Scratch.open()) {
            if (h.rows() >= h.columns()) {
                psi.addProduct(
                        columns,
                        phi.times(rows, h, scratch).adjoint(),
                        under.core().adjoint());
            } else {
                phi.addProduct(rows, psi.times(columns, h.adjoint(), scratch).adjoint(), under.core());
            }
        }
    }

    /**
     * Adds the images of one entry, in ζ² steps for sparse signs. Its row is at a position in A, and at {@code row} in
     * the sums.
     */
    public void addEntry(long position, int row, int column, double real, double imaginary, Sketches sums) {
        cachedColumns.get(0).load(position).addTo(real, imaginary, sums.corange(), column);
        cachedColumns.get(1).load(column).addTo(real, -imaginary, sums.range(), row);
        TestMatrix.Column left = cachedColumns.get(2).load(position);
        TestMatrix.Column right = cachedColumns.get(3).load(column);
        for (int e = 0; e < right.rowIndices.length; e++) {
            left.addTo(
                    real * right.real[e] + imaginary * right.imaginary[e],
                    imaginary * right.real[e] - real * right.imaginary[e],
                    sums.core(),
                    right.rowIndices[e]);
        }
        cachedColumns.get(4).load(position).addTo(real, imaginary, sums.error(), column);
    }
}
