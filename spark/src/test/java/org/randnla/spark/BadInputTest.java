package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertFails;
import static org.randnla.testing.Expect.assertRefused;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.randnla.NumericalException;

class BadInputTest extends SparkFixture {
    private static void assertAllRefuse(SparkMatrix a, String... parts) {
        Set<Integer> cached = Set.copyOf(context().getPersistentRDDs().keySet());
        assertRefused(() -> SparkSvd.rank(1).compute(a), parts);
        assertRefused(() -> SparkSvd.rank(1).computeInOnePass(a), parts);
        assertRefused(() -> new SparkPca().setRank(1).fit(a), parts);
        assertRefused(() -> new SparkRegression().fit(a), parts);
        assertTrue(cached.containsAll(context().getPersistentRDDs().keySet()));
    }

    /** Of ten rows in three partitions, the first of which is empty, the eighth is row 2 of partition 2. */
    private List<Vector> withEighth(Vector row) {
        List<Vector> rows = new ArrayList<>(vectorsOf(random(FLOAT64, 10, 3)));
        rows.set(7, row);
        return rows;
    }

    @Test
    void badRowsAreLocated() {
        String place = "row 2 of partition 2";
        assertAllRefuse(matrix(withEighth(null), 3), place, "is null");
        assertAllRefuse(matrix(withEighth(Vectors.zeros(4)), 3), place, "has 4 columns, but the first row has 3");
        assertAllRefuse(matrix(withEighth(Vectors.dense(1, Double.NaN, 3)), 3), place, "NaN in column 1");
        assertAllRefuse(
                matrix(withEighth(Vectors.sparse(3, new int[] {2}, new double[] {Double.NEGATIVE_INFINITY})), 3),
                place,
                "-Infinity in column 2");
    }

    @Test
    void badIndexedRowsAreLocated() {
        List<IndexedRow> rows = indexedRows(random(FLOAT64, 10, 3));
        rows.set(
                7,
                new IndexedRow(70, org.apache.spark.mllib.linalg.Vectors.sparse(3, new int[] {2, 1}, new double[2])));
        assertAllRefuse(indexed(rows, 3), "whose index is 70", "indices must rise");
        rows.set(7, new IndexedRow(-1, rows.getFirst().vector()));
        assertAllRefuse(indexed(rows, 3), "negative index");
    }

    @Test
    void badRowsOfADatasetAreLocated() {
        List<Double> labels = new ArrayList<>(Collections.nCopies(10, 1.0));
        assertAllRefuse(
                SparkMatrix.of(dataset(withEighth(null), labels, 3), "features"), "row 2 of partition 2 is null");
        for (Double label : new Double[] {null, Double.NaN}) {
            labels.set(7, label);
            Dataset<Row> data = dataset(withEighth(Vectors.zeros(3)), labels, 3);
            assertRefused(() -> new SparkRegression().fit(data), "row 2 of partition 2 has the label " + label);
        }
    }

    @Test
    void emptyData() {
        assertAllRefuse(matrix(List.of(), 3), "empty");
        assertAllRefuse(SparkMatrix.of(rowMatrix(context().emptyRDD())), "empty");
        assertAllRefuse(matrix(List.of(Vectors.zeros(0)), 1), "no columns");
        assertRefused(() -> new SparkRegression().fit(dataset(List.of(), List.of(), 2)), "empty");
    }

    @Test
    void wrongColumns() {
        Dataset<Row> data = dataset(List.of(), List.of(), 1);
        assertRefused(() -> SparkMatrix.of(data, "feature"), "no column 'feature'", "features");
        assertRefused(() -> SparkMatrix.of(data, "label"), "must hold vectors", "double");
        assertRefused(() -> new SparkPca().setRank(1).setOutputCol("label").fit(data), "'label' exists");
        assertRefused(() -> new SparkPca().fit(data), "setRank");
    }

    @Test
    void ranksAndSizesThatDoNotFit() {
        SparkMatrix wide = matrix(random(FLOAT64, 3, 7), 2);
        assertRefused(() -> SparkSvd.rank(0), "rank", "0");
        assertRefused(() -> SparkSvd.rank(1).passes(1), "passes", "2");
        assertRefused(() -> SparkSvd.rank(8).compute(wide), "rank", "8");
        assertRefused(() -> SparkSvd.rank(4).compute(wide), "at most 3");
        assertRefused(() -> SparkSvd.rank(4).computeInOnePass(wide), "at most 3");
        assertRefused(() -> new SparkPca().setRank(1).fit(matrix(random(FLOAT64, 1, 7), 1)), "rows", "at least 2");
        assertRefused(() -> new SparkRegression().setSketchRows(6).fit(wide), "sketchRows", "7");
        assertRefused(() -> new SparkRegression().setRidge(Double.NaN), "ridge", "NaN");
        assertRefused(() -> new SparkRegression().setPreconditioner("qr"), "preconditioner", "qr");
        SparkMatrix huge = matrix(List.of(Vectors.sparse(50_000_000, new int[0], new double[0])), 1);
        assertRefused(() -> SparkSvd.rank(1).compute(huge), "past the limit");
        assertRefused(() -> SparkSvd.rank(1).computeInOnePass(huge), "past the limit");
        assertRefused(() -> new SparkRegression().setPreconditioner("sketch").fit(huge), "past the limit");
    }

    @Test
    void overflowIsNoResult() {
        SparkMatrix a = matrix(Collections.nCopies(9, Vectors.dense(1e308, -1e308)), 2);
        assertRefused(() -> SparkSvd.rank(1).compute(a), "overflow");
        assertFails(NumericalException.class, () -> SparkSvd.rank(1).computeInOnePass(a), "overflow");
    }
}
