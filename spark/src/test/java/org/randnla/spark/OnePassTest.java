package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.distance;

import java.util.Collections;
import java.util.List;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Matrix;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Norms;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.lowrank.Svd;

class OnePassTest extends SparkFixture {
    @ParameterizedTest
    @CsvSource({"1, false", "7, false", "64, false", "7, true"})
    void indexedRowsInAnyOrderAgreeWithOneMachine(int partitions, boolean sparse) {
        Matrix a = sparse
                ? randomSparse(FLOAT64, 600, 130, 2000).toDense(arena)
                : withSpectrum(FLOAT64, 600, 130, j -> 1.0 / j);
        StreamingSketch sketch = SingleViewSvd.sizes(4, 24, 96).seed(3).open(FLOAT64, 600, 130, arena);
        sketch.addRows(0, a);
        Svd expected = sketch.svd(arena);
        List<IndexedRow> rows = indexedRows(a);
        Collections.shuffle(rows, random);
        DistributedSvd svd = SparkSvd.rank(4).seed(3).computeInOnePass(indexed(rows, partitions));
        assertValues(expected.singularValues(), svd.singularValues(), 1e-12, 0);
        assertEquals(expected.relativeError(), svd.relativeError(), 1e-12);
        Matrix shuffled = Selection.rows(
                entriesOf(expected),
                rows.stream().mapToInt(row -> (int) row.index()).toArray(),
                arena);
        assertClose(shuffled, rebuilt(svd), 1e4);
        svd.unpersist();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 64})
    void rowsWithoutIndicesComeNearTheOptimum(int partitions) {
        Matrix a = withSpectrum(FLOAT64, 600, 130, j -> 1.0 / j / j);
        DistributedSvd svd = SparkSvd.rank(4).computeInOnePass(matrix(a, partitions));
        double error = distance(a, rebuilt(svd));
        assertAtMost(1.05 * Norms.of(DenseSvd.valuesOf(a), 4, 130), error, "the error");
        assertEquals(error, svd.relativeError() * a.frobeniusNorm(), 0.4 * error);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 7})
    void basesStayOrthonormalPastTheRank(int rank) {
        Matrix a = withSpectrum(FLOAT64, 200, 60, j -> j <= rank ? Math.pow(10, -j) : 0);
        assertClose(a, rebuilt(SparkSvd.rank(9).computeInOnePass(matrix(a, 3))), 1000);
    }

    @Test
    void eachRowIsReadOnceAlsoForU() {
        LongAccumulator reads = context().sc().longAccumulator();
        Matrix a = withSpectrum(FLOAT64, 100, 30, j -> Math.pow(0.1, j));
        DistributedSvd svd = SparkSvd.rank(3)
                .computeInOnePass(SparkMatrix.of(
                        rowMatrix(spread(context(), vectorsOf(a), 4).map(row -> {
                            reads.add(1);
                            return row;
                        }))));
        Matrix u = local(svd.u());
        assertEquals(1, svd.passes());
        assertEquals(100 + 2, reads.value(), "all rows, and the first of two partitions once more for its length");
        svd.unpersist();
        assertClose(u, local(svd.u()), 100);
    }

    @Test
    void aRepeatedIndexIsRefused() {
        List<IndexedRow> rows = indexedRows(random(FLOAT64, 20, 5));
        rows.add(rows.get(13));
        assertRefused(() -> SparkSvd.rank(2).computeInOnePass(indexed(rows, 3)), "several rows have the index 13");
    }
}
