package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.support.singleview.SketchMaps;
import org.randnla.support.singleview.SketchShape;
import org.randnla.support.singleview.Sketches;

/**
 * The single view (§15.1). It yields the rows of the range sketch Y = AΩ*, and gathers the three other sketches, ΦY and
 * ΘY. Each worker draws the test matrices from the seed, at the positions of its rows.
 */
record SingleViewPass(int columns, int rank, long seed) implements Pass {
    /** The number of rows is known only afterwards, so the sizes are those for a tall matrix. */
    SketchShape shape() {
        int rows = Integer.MAX_VALUE;
        int range = SketchShape.rangeSize(rank, rows, columns);
        return new SketchShape(
                FLOAT64, rows, columns, rank, range, SketchShape.coreSize(range, rows, columns), false, seed);
    }

    @Override
    public Worker start(BroadcastData.Opened shipment, Arena arena) {
        SketchShape shape = shape();
        SketchMaps maps = new SketchMaps(shape);
        Sketches sums = Sketches.zeros(shape, 0, columns, arena);
        Matrix phiY = Matrix.zeros(FLOAT64, shape.coreSize(), shape.rangeSize(), arena);
        Matrix thetaY = Matrix.zeros(FLOAT64, SketchShape.PROBES, shape.rangeSize(), arena);
        return new Worker() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                IntToLongFunction at = block.positions();
                Matrix range =
                        Matrix.zeros(FLOAT64, shape.rangeSize(), block.entries().rows(), scratch);
                Sketches under = new Sketches(sums.corange(), range, sums.core(), sums.error());
                if (block.entries() instanceof SparseMatrix sparse) {
                    sparse.forEach((i, j, value, _) -> maps.addEntry(at.applyAsLong(i), i, j, value, 0, under));
                } else {
                    maps.addBlock(at, j -> j, block.entries(), under);
                }
                maps.phi.addProduct(at, range.adjoint(), phiY);
                maps.theta.addProduct(at, range.adjoint(), thetaY);
                return range.adjoint();
            }

            @Override
            public double[][] totals() {
                return Stream.of(sums.corange(), sums.core(), sums.error(), phiY, thetaY)
                        .map(WireArrays::of)
                        .toArray(double[][]::new);
            }
        };
    }

    /** The sketches in the totals, without the range sketch. */
    Sketches sketches(Partitions.Totals totals, Arena arena) {
        SketchShape shape = shape();
        return new Sketches(
                WireArrays.matrix(totals.arrays[0], shape.rangeSize(), arena),
                Matrix.zeros(FLOAT64, shape.rangeSize(), 0, arena),
                WireArrays.matrix(totals.arrays[1], shape.coreSize(), arena),
                WireArrays.matrix(totals.arrays[2], SketchShape.PROBES, arena));
    }

    Matrix phiY(Partitions.Totals totals, Arena arena) {
        return WireArrays.matrix(totals.arrays[3], shape().coreSize(), arena);
    }

    Matrix thetaY(Partitions.Totals totals, Arena arena) {
        return WireArrays.matrix(totals.arrays[4], SketchShape.PROBES, arena);
    }

    @Override
    public int width() {
        return shape().rangeSize();
    }

    @Override
    public long totalsSize(int n) {
        SketchShape shape = shape();
        return (shape.rangeSize() + (long) SketchShape.PROBES) * n
                + (long) shape.coreSize() * (Math.min(shape.coreSize(), n) + shape.rangeSize())
                + (long) SketchShape.PROBES * shape.rangeSize();
    }
}
