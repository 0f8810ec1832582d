package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertContains;
import static org.randnla.testing.Expect.distance;

import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.NotConvergedException;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.simd.Norms;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.Svd;

class SparkSvdTest extends SparkFixture {
    @ParameterizedTest
    @ValueSource(ints = {1, 7, 64})
    void agreesWithOneMachine(int partitions) {
        Matrix a = withSpectrum(FLOAT64, 500, 120, j -> 1.0 / j);
        Svd expected = RandomizedSvd.rank(6).accuracy(1e-12).compute(a, arena);
        DistributedSvd svd = SparkSvd.rank(6).accuracy(1e-12).compute(matrix(a, partitions));
        assertEquals("500x120", svd.rows() + "x" + svd.columns());
        assertValues(expected.singularValues(), svd.singularValues(), 1e-11, 0);
        assertEquals(expected.relativeError(), svd.relativeError(), 1e-11);
        assertAtMost(1e-6, distance(entriesOf(expected), rebuilt(svd)), "the distance");
        assertAtMost(10, svd.passes(), "the number of passes");
    }

    @Test
    void partitionsChangeOnlyRounding() {
        Matrix a = withSpectrum(FLOAT64, 300, 100, j -> 1 / Math.sqrt(j));
        SparkSvd rough = SparkSvd.rank(5).passes(2);
        DistributedSvd one = rough.compute(matrix(a, 1));
        assertEquals(2, one.passes());
        assertClose(local(one.v()), local(rough.compute(matrix(a, 7)).v()), 1000);
        assertTrue(distance(
                        local(one.v()),
                        local(rough.seed(1).compute(matrix(a, 1)).v()))
                > 1e-4);
    }

    @Test
    void datasetsOfMixedRowsAndOddNames() {
        Matrix a = randomSparse(FLOAT64, 200, 80, 600).toDense(arena);
        a.rowBlock(50, 3).copyFrom(random(FLOAT64, 3, 80));
        Dataset<Row> data = dataset(a, random(FLOAT64, 200, 1), 7).withColumnRenamed("features", "a.`b c");
        DistributedSvd svd = SparkSvd.rank(3).accuracy(1e-12).compute(SparkMatrix.of(data, "a.`b c"));
        assertValues(DenseSvd.valuesOf(a), svd.singularValues(), 1e-11, 0);
    }

    @Test
    void indexedRowsKeepTheirIndices() {
        Matrix a = withSpectrum(FLOAT64, 40, 9, j -> j <= 3 ? 1.0 / j : 0);
        List<IndexedRow> rows = indexedRows(a);
        Collections.shuffle(rows, random);
        DistributedSvd svd = SparkSvd.rank(3).compute(indexed(rows, 3));
        double[][] u = new double[40][];
        svd.indexedU()
                .rows()
                .toJavaRDD()
                .collect()
                .forEach(row -> u[(int) row.index()] = row.vector().toArray());
        Matrix scores = Matrix.copyOf(u, arena);
        Columns.scale(svd.singularValues(), scores);
        assertClose(a.times(local(svd.v()), arena), scores, 100);
    }

    /** A*A holds only half the digits of A, and these spectra need all of them. */
    @ParameterizedTest
    @CsvSource({"decades, 14", "outlier, 6", "cliff, 8", "deficient, 9", "flat, 5", "repeated, 12", "zero, 3"})
    void hardSpectra(String name, int rank) {
        IntToDoubleFunction sigma = j -> switch (name) {
            case "decades" -> Math.pow(10, -j);
            case "outlier" -> j == 1 ? 1e9 : 1.0 / j;
            case "cliff" -> j <= 4 ? 1 : 1e-3 / j;
            case "deficient" -> j <= 4 ? 1.0 / j : 0;
            case "flat" -> 1 - j / 200.0;
            case "repeated" -> j <= 10 ? 2 : 1.0 / j;
            default -> 0;
        };
        Matrix a = withSpectrum(FLOAT64, 260, 150, sigma);
        double[] exact = DenseSvd.valuesOf(a);
        DistributedSvd svd = SparkSvd.rank(rank).accuracy(1e-10).compute(matrix(a, 2));
        assertValues(exact, svd.singularValues(), 1e-8, 1e-14);
        double least = Norms.of(exact, rank, exact.length);
        double error = distance(a, rebuilt(svd));
        assertAtMost(least * (1 + 1e-8) + 1e-13 * exact[0], error, "the error");
        assertEquals(error, svd.relativeError() * a.frobeniusNorm(), 0.6 * error + 1e-13 * exact[0]);
    }

    @ParameterizedTest
    @CsvSource({"1, 70, 1", "70, 1, 1", "7, 3, 3", "3, 7, 3", "5, 90, 5", "1, 1, 1"})
    void degenerateShapesInBothWays(int rows, int columns, int rank) {
        Matrix a = random(FLOAT64, rows, columns);
        assertClose(a, rebuilt(SparkSvd.rank(rank).compute(matrix(a, 3))), 1000);
        assertClose(a, rebuilt(SparkSvd.rank(rank).computeInOnePass(matrix(a, 3))), 1e5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e150, 1e-150, 1e200, 1e-200})
    void extremeScales(double scale) {
        Matrix a = withSpectrum(FLOAT64, 150, 70, j -> Math.pow(0.5, j));
        SparkSvd settings = SparkSvd.rank(3).passes(4);
        double[] iterated = settings.compute(matrix(a, 2)).singularValues();
        double[] viewed = settings.computeInOnePass(matrix(a, 2)).singularValues();
        Blas.scale(scale, a);
        assertValues(
                iterated,
                DoubleStream.of(settings.compute(matrix(a, 2)).singularValues())
                        .map(s -> s / scale)
                        .toArray(),
                1e-12,
                0);
        assertValues(
                viewed,
                DoubleStream.of(settings.computeInOnePass(matrix(a, 2)).singularValues())
                        .map(s -> s / scale)
                        .toArray(),
                1e-10,
                0);
    }

    @Property(tries = 12, seed = "11")
    void anyShapeMeetsItsAccuracy(
            @ForAll @IntRange(min = 1, max = 150) int rows,
            @ForAll @IntRange(min = 1, max = 90) int columns,
            @ForAll @IntRange(min = 1, max = 6) int wanted,
            @ForAll @IntRange(min = 1, max = 4) int partitions) {
        int rank = Math.min(wanted, Math.min(rows, columns));
        Matrix a = randomSparse(FLOAT64, rows, columns, 4 * rows).toDense(arena);
        double[] exact = DenseSvd.valuesOf(a);
        DistributedSvd svd = SparkSvd.rank(rank).compute(matrix(a, partitions));
        assertAtMost(
                Norms.of(exact, rank, exact.length) * (1 + 2e-4) + 1e-13 * exact[0],
                distance(a, rebuilt(svd)),
                "the error");
    }

    @Test
    void signsFollowV() {
        Matrix v = local(
                SparkSvd.rank(8).compute(matrix(random(FLOAT64, 30, 12), 2)).v());
        for (double[] vector : v.transpose().toArray()) {
            assertTrue(DoubleStream.of(vector).max().orElseThrow()
                    > -DoubleStream.of(vector).min().orElseThrow());
        }
    }

    @Test
    void aLimitCannotBeMissed() {
        SparkMatrix a = matrix(random(FLOAT64, 200, 100), 2);
        NotConvergedException e = assertThrows(
                NotConvergedException.class,
                () -> SparkSvd.rank(4).accuracy(1e-9).maxPasses(4).compute(a));
        assertEquals(4, e.reached(DistributedSvd.class).passes());
        assertContains(e.getMessage(), "4 passes");
    }

    @Test
    void reportsAndStops() {
        SparkMatrix a = matrix(withSpectrum(FLOAT64, 100, 70, j -> 1.0 / j), 2);
        assertReportsAndStops(listener -> SparkSvd.rank(2).progress(listener).compute(a));
        assertReportsAndStops(listener -> SparkSvd.rank(2).progress(listener).computeInOnePass(a));
    }

    /** Row i has (1 + i mod 5)/√4 in four columns that no other row has, and the first three rows are far longer. */
    @Test
    void aHundredThousandSparseColumns() {
        List<Vector> rows = IntStream.range(0, 20_000)
                .mapToObj(i -> {
                    double entry = (i < 3 ? 1000.0 / (i + 1) : 1 + i % 5) / 2;
                    return Vectors.sparse(
                            100_000, Selection.range(5 * i, 4), new double[] {entry, entry, entry, entry});
                })
                .toList();
        SparkMatrix a = matrix(rows, 3);
        double[] exact = {1000, 500, 1000.0 / 3};
        assertValues(exact, SparkSvd.rank(3).compute(a).singularValues(), 1e-9, 0);
        assertValues(exact, SparkSvd.rank(3).computeInOnePass(a).singularValues(), 0, 0.25);
        assertValues(
                exact,
                DoubleStream.of(new SparkPca().setRank(3).fit(a).variances())
                        .map(s -> Math.sqrt(s * 19_999))
                        .toArray(),
                1e-4,
                0);
    }
}
