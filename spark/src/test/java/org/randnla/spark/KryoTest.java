package org.randnla.spark;

import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.Order;

/** Spark's Kryo refuses records and immutable lists, so the totals of every kind of pass go through it here. */
class KryoTest extends SparkFixture {
    private double[] results(JavaSparkContext context, Matrix entries) {
        SparkMatrix a = SparkMatrix.of(rowMatrix(spread(context, vectorsOf(entries), 3)));
        DistributedSvd svd = SparkSvd.rank(2).passes(3).compute(a);
        return Stream.of(
                        local(svd.u()).toArray(Order.COLUMN_MAJOR),
                        SparkSvd.rank(2).computeInOnePass(a).singularValues(),
                        new SparkPca().setRank(2).setScaled(true).fit(a).variances(),
                        new SparkRegression()
                                .setTolerance(1e-3)
                                .fit(a)
                                .coefficients()
                                .toArray())
                .flatMapToDouble(DoubleStream::of)
                .toArray();
    }

    @Test
    void givesWhatJavaSerializationGives() {
        Matrix a = withSpectrum(FLOAT64, 200, 60, j -> j == 1 ? 100 : 1.0 / j);
        double[] expected = results(context(), a);
        context().stop();
        try (JavaSparkContext kryo = new JavaSparkContext(
                configuration("local[2]").set("spark.serializer", "org.apache.spark.serializer.KryoSerializer"))) {
            double[] actual = results(kryo, a);
            assertAtMost(1e-9, distance(column(expected), column(actual)), "the distance");
        }
    }
}
