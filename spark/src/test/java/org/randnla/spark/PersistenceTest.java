package org.randnla.spark;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.randnla.testing.Expect.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Matrix;

class PersistenceTest extends SparkFixture {
    @TempDir
    Path folder;

    /** Features on a plane, and a label that is linear in them. */
    private Dataset<Row> plane() {
        double[][] rows = new double[12][];
        Arrays.setAll(rows, i -> new double[] {1e6 + i, i % 5, i - 2 * (i % 5)});
        return dataset(
                Matrix.copyOf(rows, arena),
                column(IntStream.range(0, 12)
                        .mapToDouble(i -> 7 + 2 * i - i % 5)
                        .toArray()),
                3);
    }

    private static Pipeline pipeline() {
        return new Pipeline().setStages(new PipelineStage[] {
            new SparkPca().setRank(2).setScaled(true).setOutputCol("components"),
            new SparkRegression()
                    .setFeaturesCol("components")
                    .setPredictionCol("fitted")
                    .setSeed(5)
        });
    }

    private void assertPredictsThePlane(PipelineModel model) {
        List<Row> rows = model.transform(plane()).select("label", "fitted").collectAsList();
        assertEquals(12, rows.size());
        rows.forEach(row -> assertEquals(row.getDouble(0), row.getDouble(1), 1e-12));
    }

    @Test
    void aPipelineAndItsModelSaveAndLoad() throws IOException {
        session();
        pipeline().save(folder.resolve("the settings").toString());
        Pipeline settings = Pipeline.load(folder.resolve("the settings").toString());
        SparkRegression regression = (SparkRegression) settings.getStages()[1];
        assertEquals(5L, regression.getOrDefault(regression.seed()));
        PipelineModel fitted = settings.fit(plane()).copy(ParamMap.empty());
        fitted.save(folder.resolve("the model").toString());
        PipelineModel loaded = PipelineModel.load(folder.resolve("the model").toString());
        assertPredictsThePlane(loaded);

        SparkPcaModel pca = (SparkPcaModel) fitted.stages()[0];
        assertEquals(pca.uid(), loaded.stages()[0].uid());
        assertArrayEquals(pca.varianceShares(), ((SparkPcaModel) loaded.stages()[0]).varianceShares());
        assertEquals(
                ((SparkRegressionModel) fitted.stages()[1]).intercept(),
                ((SparkRegressionModel) loaded.stages()[1]).intercept());
    }

    /** These files stand for what users have saved. They must never be written again. */
    @Test
    void formatOneStillLoads() {
        session();
        assertPredictsThePlane(PipelineModel.load(
                Path.of("src/test/resources/format-1/model").toAbsolutePath().toString()));
        assertEquals(
                2,
                Pipeline.load(Path.of("src/test/resources/format-1/settings")
                                .toAbsolutePath()
                                .toString())
                        .getStages()
                        .length);
    }

    @Test
    void longArraysAreWholeAndOtherFilesAreRefused() throws IOException {
        SparkRegressionModel model = new SparkRegression().fit(plane());
        double[] many = random.doubles(150_000).toArray();
        String path = folder.resolve("model").toString();
        ModelFile.writer(model, Map.of("coefficients", many, "offsets", many, "summary", new double[4]))
                .save(path);
        assertArrayEquals(many, SparkRegressionModel.load(path).coefficients().toArray());
        assertRefused(() -> SparkPcaModel.load(path), "SparkPcaModel", "SparkRegressionModel");
        assertThrows(IOException.class, () -> model.save(path));

        String data = Path.of(path, "data").toString();
        Dataset<Row> read = session().read().parquet(data);
        Dataset<Row> table = session().createDataFrame(read.collectAsList(), read.schema());
        table.filter("name != 'offsets' or start = 0").write().mode("overwrite").parquet(data);
        assertRefused(() -> SparkRegressionModel.load(path), "damaged", "offsets");
        table.filter("name = 'version'")
                .selectExpr("name", "start", "length", "array(2d) as values")
                .write()
                .mode("overwrite")
                .parquet(data);
        assertRefused(() -> SparkRegressionModel.load(path), "format 2", "newer release");
    }
}
