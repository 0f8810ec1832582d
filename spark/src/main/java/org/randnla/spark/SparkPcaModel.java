package org.randnla.spark;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.randnla.internal.Checks;
import org.randnla.support.distributed.TallFactors;
import org.randnla.support.distributed.TallMatrix;

/**
 * Principal components, (A − 1μ)D⁻¹ ≈ UΣV*, as a Spark ML model that adds the scores of each row. Unlike those of Spark's
 * own {@code PCAModel}, they are centred. Every later release loads a saved one.
 */
public final class SparkPcaModel extends Model<SparkPcaModel> implements MLWritable {
    private static final long serialVersionUID = 1;

    private final String uid;
    private final double[][] centring;
    private final double[] components;
    private final double[] values;

    /** The number of rows, the norm of the centred data, and the relative error. */
    private final double[] summary;

    private final Scorer scorer;

    private SparkPcaModel(String uid, double[][] centring, double[] components, double[] values, double[] summary) {
        this.uid = uid;
        this.centring = centring;
        this.components = components;
        this.values = values;
        this.summary = summary;
        scorer = new Scorer(centring, components);
    }

    static SparkPcaModel of(String uid, TallMatrix data, TallFactors factors) {
        Checks.atLeast("the number of rows", (int) Math.min(2, data.rows()), 2);
        double[] summary = {(double) data.rows(), data.norm(), factors.relativeError()};
        return new SparkPcaModel(uid, data.centring(), factors.v(), factors.values(), summary);
    }

    /** The column of vectors. */
    public Param<String> inputCol() {
        return Parameters.inputCol(this);
    }

    /** The column of scores that is added. */
    public Param<String> outputCol() {
        return Parameters.outputCol(this);
    }

    /** Sets {@link #inputCol}. */
    public SparkPcaModel setInputCol(String name) {
        return (SparkPcaModel) set(inputCol(), name);
    }

    /** Sets {@link #outputCol}. */
    public SparkPcaModel setOutputCol(String name) {
        return (SparkPcaModel) set(outputCol(), name);
    }

    /** k. */
    public int rank() {
        return values.length;
    }

    /** V: n×k with orthonormal columns, as a new matrix. In each the entry of largest magnitude is positive. */
    public DenseMatrix components() {
        return new DenseMatrix(components.length / rank(), rank(), components.clone());
    }

    /** μ: the mean of each column, as a new array. */
    public double[] mean() {
        return IntStream.range(0, centring[0].length)
                .mapToDouble(j -> centring[0][j] + centring[1][j])
                .toArray();
    }

    /** The diagonal of D, as a new array: the standard deviations with the divisor m − 1, or ones if not scaled. */
    public double[] scales() {
        return centring[2].clone();
    }

    /** The variance along each component, with the divisor m − 1. */
    public double[] variances() {
        return Arrays.stream(values)
                .map(sigma -> sigma / (summary[0] - 1) * sigma)
                .toArray();
    }

    /** Each component's share of the total variance. */
    public double[] varianceShares() {
        return Arrays.stream(values)
                .map(sigma -> sigma == 0 ? 0 : Math.pow(sigma / summary[1], 2))
                .toArray();
    }

    /** As {@link DistributedSvd#relativeError}, for the centred data. */
    public double relativeError() {
        return summary[2];
    }

    /**
     * The scores of one row.
     *
     * @throws IllegalArgumentException if it has another length, NaN or infinity
     */
    public Vector transform(Vector row) {
        return Vectors.dense(scorer.scores(row));
    }

    /** Adds the scores. A bad row fails the job that reads them. */
    @Override
    public Dataset<Row> transform(Dataset<?> dataset) {
        transformSchema(dataset.schema());
        Scorer shipped = scorer;
        UDF1<Object, Vector> scores = row -> Vectors.dense(shipped.scores(row));
        Column input = VectorColumns.named(getOrDefault(inputCol()));
        String output = getOrDefault(outputCol());
        return dataset.select(
                functions.col("*"),
                functions
                        .udf(scores, SQLDataTypes.VectorType())
                        .apply(input)
                        .as(output, new AttributeGroup(output, rank()).toMetadata()));
    }

    @Override
    public StructType transformSchema(StructType schema) {
        return VectorColumns.derive(schema, getOrDefault(inputCol()), getOrDefault(outputCol()));
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public SparkPcaModel copy(ParamMap extra) {
        return copyValues(new SparkPcaModel(uid, centring, components, values, summary), extra)
                .setParent(parent());
    }

    @Override
    public MLWriter write() {
        return ModelFile.writer(
                this,
                Map.of(
                        "offsets",
                        centring[0],
                        "shifts",
                        centring[1],
                        "scales",
                        centring[2],
                        "components",
                        components,
                        "values",
                        values,
                        "summary",
                        summary));
    }

    /** The reader of saved models, which Spark looks for by this name. */
    public static MLReader<SparkPcaModel> read() {
        return ModelFile.reader(SparkPcaModel.class, (uid, file) -> {
            double[] values = file.array("values");
            double[] offsets = file.array("offsets");
            double[][] centring = {offsets, file.array("shifts", offsets.length), file.array("scales", offsets.length)};
            return new SparkPcaModel(
                    uid,
                    centring,
                    file.array("components", (long) offsets.length * values.length),
                    values,
                    file.array("summary", 3));
        });
    }

    /**
     * Loads a model that was saved.
     *
     * @throws IllegalArgumentException if it is of another kind, damaged, or from a newer release
     */
    public static SparkPcaModel load(String path) {
        return read().load(path);
    }
}
