package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.function.IntToLongFunction;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.support.singleview.SketchMaps;
import org.randnla.support.singleview.SketchShape;
import org.randnla.support.singleview.Sketches;

/**
 * The single view (§15.1). It yields the rows of the range sketch Y = AΩ*, and accumulates the three other sketches, ΦY and
 * ΘY. Each worker draws the test matrices from the seed, at the positions of its rows.
 */
public record SingleViewPass(int columns, int rank, long seed) implements Pass<SingleViewPass.Totals> {
    /** Each matrix by columns. */
    public static final class Totals implements Serializable {
        private static final long serialVersionUID = 1;

        final double[] corange;
        final double[] core;
        final double[] error;
        final double[] phiY;
        final double[] thetaY;

        Totals(Sketches sketches, Matrix phiY, Matrix thetaY) {
            this.corange = WireArrays.of(sketches.corange());
            this.core = WireArrays.of(sketches.core());
            this.error = WireArrays.of(sketches.error());
            this.phiY = WireArrays.of(phiY);
            this.thetaY = WireArrays.of(thetaY);
        }
    }

    /** The number of rows is known only afterwards, so the sizes are those for a tall matrix. */
    SketchShape shape() {
        int rows = Integer.MAX_VALUE;
        int range = SketchShape.rangeSize(rank, rows, columns);
        return new SketchShape(
                FLOAT64, rows, columns, rank, range, SketchShape.coreSize(range, rows, columns), false, seed);
    }

    @Override
    public Worker<Totals> start(BroadcastData.OffHeap broadcast, Arena arena) {
        SketchShape shape = shape();
        SketchMaps maps = new SketchMaps(shape);
        Sketches sums = Sketches.zeros(shape, 0, columns, arena);
        Matrix phiY = Matrix.zeros(FLOAT64, shape.coreSize(), shape.rangeSize(), arena);
        Matrix thetaY = Matrix.zeros(FLOAT64, SketchShape.PROBES, shape.rangeSize(), arena);
        return new Worker<>() {
            @Override
            public Matrix visit(RowBlock block, Arena scratch) {
                IntToLongFunction positions = block.positions();
                Matrix range =
                        Matrix.zeros(FLOAT64, shape.rangeSize(), block.entries().rows(), scratch);
                Sketches blockSketches = new Sketches(sums.corange(), range, sums.core(), sums.error());
                if (block.entries() instanceof SparseMatrix sparse) {
                    sparse.forEach(
                            (i, j, value, _) -> maps.addEntry(positions.applyAsLong(i), i, j, value, 0, blockSketches));
                } else {
                    maps.addBlock(positions, j -> j, block.entries(), blockSketches);
                }
                maps.phi.addProduct(positions, range.adjoint(), phiY);
                maps.theta.addProduct(positions, range.adjoint(), thetaY);
                return range.adjoint();
            }

            @Override
            public Totals totals() {
                return new Totals(sums, phiY, thetaY);
            }
        };
    }

    @Override
    public Totals merge(Totals totals, Totals other) {
        WireArrays.add(other.corange, totals.corange);
        WireArrays.add(other.core, totals.core);
        WireArrays.add(other.error, totals.error);
        WireArrays.add(other.phiY, totals.phiY);
        WireArrays.add(other.thetaY, totals.thetaY);
        return totals;
    }

    /** The sketches in the totals, without the range sketch. */
    Sketches sketches(Totals totals, Arena arena) {
        SketchShape shape = shape();
        return new Sketches(
                WireArrays.matrix(totals.corange, shape.rangeSize(), arena),
                Matrix.zeros(FLOAT64, shape.rangeSize(), 0, arena),
                WireArrays.matrix(totals.core, shape.coreSize(), arena),
                WireArrays.matrix(totals.error, SketchShape.PROBES, arena));
    }

    Matrix phiY(Totals totals, Arena arena) {
        return WireArrays.matrix(totals.phiY, shape().coreSize(), arena);
    }

    Matrix thetaY(Totals totals, Arena arena) {
        return WireArrays.matrix(totals.thetaY, SketchShape.PROBES, arena);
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
