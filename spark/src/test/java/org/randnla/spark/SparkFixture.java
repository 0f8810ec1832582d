package org.randnla.spark;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.IndexedRow;
import org.apache.spark.mllib.linalg.distributed.IndexedRowMatrix;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.internal.matrix.Columns;
import org.randnla.testing.Fixture;

/** A local session that the tests share, and matrices in it. */
abstract class SparkFixture extends Fixture {
    static SparkConf configuration(String master) {
        return new SparkConf()
                .setMaster(master)
                .setAppName("tests")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.sql.shuffle.partitions", "2")
                .set("spark.sql.warehouse.dir", "target/warehouse");
    }

    /** Two cores, and two attempts for each task. */
    static JavaSparkContext context() {
        return JavaSparkContext.fromSparkContext(SparkContext.getOrCreate(configuration("local[2,2]")));
    }

    static SparkSession session() {
        return SparkSession.builder().sparkContext(context().sc()).getOrCreate();
    }

    /** Rows with zeros are sparse vectors, as a {@code VectorAssembler} makes them. */
    static List<Vector> vectorsOf(Matrix a) {
        return Stream.of(a.toArray())
                .map(row -> Vectors.dense(row).compressed())
                .toList();
    }

    /** In order, with every third partition empty, from the first on, if there are several. */
    static <T> JavaRDD<T> spread(JavaSparkContext context, List<T> items, int partitions) {
        int[] filled = IntStream.range(0, partitions)
                .filter(p -> partitions == 1 || p % 3 != 0)
                .toArray();
        List<ArrayList<T>> parts =
                Stream.generate(ArrayList<T>::new).limit(partitions).toList();
        for (int i = 0; i < items.size(); i++) {
            parts.get(filled[(int) ((long) i * filled.length / items.size())]).add(items.get(i));
        }
        return context.parallelize(parts, partitions).flatMap(List::iterator);
    }

    static RowMatrix rowMatrix(JavaRDD<Vector> rows) {
        return new RowMatrix(rows.map(row -> row == null ? null : org.apache.spark.mllib.linalg.Vectors.fromML(row))
                .rdd());
    }

    static SparkMatrix matrix(List<Vector> rows, int partitions) {
        return SparkMatrix.of(rowMatrix(spread(context(), rows, partitions)));
    }

    static SparkMatrix matrix(Matrix a, int partitions) {
        return matrix(vectorsOf(a), partitions);
    }

    static List<IndexedRow> indexedRows(Matrix a) {
        List<Vector> rows = vectorsOf(a);
        return IntStream.range(0, a.rows())
                .mapToObj(i -> new IndexedRow(i, org.apache.spark.mllib.linalg.Vectors.fromML(rows.get(i))))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    static SparkMatrix indexed(List<IndexedRow> rows, int partitions) {
        return SparkMatrix.of(
                new IndexedRowMatrix(spread(context(), rows, partitions).rdd()));
    }

    /** With the columns "features" and "label". */
    static Dataset<Row> dataset(List<Vector> features, List<Double> labels, int partitions) {
        List<Row> rows = IntStream.range(0, features.size())
                .mapToObj(i -> RowFactory.create(features.get(i), labels.get(i)))
                .toList();
        StructType schema =
                new StructType().add("features", SQLDataTypes.VectorType()).add("label", DataTypes.DoubleType);
        return session().createDataFrame(spread(context(), rows, partitions), schema);
    }

    static Dataset<Row> dataset(Matrix a, Matrix b, int partitions) {
        return dataset(
                vectorsOf(a),
                DoubleStream.of(b.toArray(Order.COLUMN_MAJOR)).boxed().toList(),
                partitions);
    }

    Matrix local(DenseMatrix a) {
        return Matrix.copyOf(a.toArray(), FLOAT64, a.numRows(), a.numCols(), Order.COLUMN_MAJOR, arena);
    }

    Matrix local(RowMatrix a) {
        return Matrix.copyOf(
                a.rows().toJavaRDD().map(row -> row.toArray()).collect().toArray(double[][]::new), arena);
    }

    Matrix column(double[] values) {
        return Matrix.copyOf(new double[][] {values}, arena).transpose();
    }

    /** UΣV*, after checking that both bases are orthonormal. */
    Matrix rebuilt(DistributedSvd svd) {
        Matrix u = local(svd.u());
        Matrix v = local(svd.v());
        for (Matrix basis : List.of(u, v)) {
            Matrix identity = Matrix.identity(FLOAT64, svd.rank(), svd.rank(), arena);
            assertAtMost(1e-11, distance(identity, basis.adjoint().times(basis, arena)), "the loss of orthogonality");
        }
        Columns.scale(svd.singularValues(), u);
        return u.times(v.adjoint(), arena);
    }

    /** Each within a fraction of itself plus a fraction of the first. */
    static void assertValues(double[] expected, double[] actual, double relative, double ofFirst) {
        for (int j = 0; j < actual.length; j++) {
            assertAtMost(
                    relative * expected[j] + ofFirst * expected[0],
                    Math.abs(expected[j] - actual[j]),
                    "the error of value " + j);
        }
    }
}
