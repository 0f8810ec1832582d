package org.randnla.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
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
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.CentringArrays;

/**
 * Principal components, (A − 1μ)D⁻¹ ≈ UΣV*, as a Spark ML model that adds the scores of each row. Unlike those of Spark's
 * own {@code PCAModel}, they are centred. Every later release loads a saved one.
 */
public final class SparkPcaModel extends Model<SparkPcaModel> implements MLWritable {
    private static final long serialVersionUID = 2;

    /** The scalars of a fit. It is no record, so that Spark's Kryo can serialize the model. */
    private static final class Summary implements Serializable {
        private static final long serialVersionUID = 1;

        final double rows;

        /** The Frobenius norm of the centred and scaled data. */
        final double norm;

        final double relativeError;

        Summary(double rows, double norm, double relativeError) {
            this.rows = rows;
            this.norm = norm;
            this.relativeError = relativeError;
        }

        static Summary read(ModelFile file) {
            double[] saved = file.array("summary", 3);
            return new Summary(saved[0], saved[1], saved[2]);
        }

        double[] toArray() {
            return new double[] {rows, norm, relativeError};
        }
    }

    private final String uid;
    private final CentringArrays centring;
    private final double[] components;
    private final double[] singularValues;
    private final Summary summary;
    private final CentredProjection projection;

    private SparkPcaModel(
            String uid, CentringArrays centring, double[] components, double[] singularValues, Summary summary) {
        this.uid = uid;
        this.centring = centring;
        this.components = components;
        this.singularValues = singularValues;
        this.summary = summary;
        projection = new CentredProjection(centring, components);
    }

    static SparkPcaModel of(String uid, TallMatrix data, TallFactors factors) {
        Checks.atLeast("the number of rows", (int) Math.min(2, data.rows()), 2);
        Summary summary = new Summary((double) data.rows(), data.norm(), factors.relativeError());
        return new SparkPcaModel(uid, data.centring(), factors.v(), factors.values(), summary);
    }

    /** The column of vectors. The default is the estimator's. */
    public Param<String> inputCol() {
        return SharedParams.inputCol(this);
    }

    /** The column of scores that is added. The default is the estimator's. */
    public Param<String> outputCol() {
        return SharedParams.outputCol(this);
    }

    /** Sets {@link #inputCol}. */
    public SparkPcaModel setInputCol(String name) {
        return (SparkPcaModel) set(inputCol(), name);
    }

    /** Sets {@link #outputCol}. */
    public SparkPcaModel setOutputCol(String name) {
        return (SparkPcaModel) set(outputCol(), name);
    }

    /** k, the number of components. */
    public int rank() {
        return singularValues.length;
    }

    /** V: n×k with orthonormal columns, as a new matrix. In each the entry of largest magnitude is positive. */
    public DenseMatrix components() {
        return new DenseMatrix(components.length / rank(), rank(), components.clone());
    }

    /** μ: the mean of each column, as a new array. */
    public double[] mean() {
        return centring.means();
    }

    /**
     * The diagonal of D, as a new array: the standard deviations with the divisor m − 1, with 1 for a constant column, or all
     * ones if not scaled.
     */
    public double[] scales() {
        return centring.scales();
    }

    /** The variance along each component, σⱼ²/(m − 1), in decreasing order, as a new array. */
    public double[] variances() {
        return Centring.variances(singularValues, summary.rows);
    }

    /** The fraction of the total variance that each component explains, as a new array. */
    public double[] varianceShares() {
        return Arrays.stream(singularValues)
                .map(sigma -> sigma == 0 ? 0 : Math.pow(sigma / summary.norm, 2))
                .toArray();
    }

    /** As {@link DistributedSvd#relativeError}, for the centred and scaled training data. */
    public double relativeError() {
        return summary.relativeError;
    }

    /**
     * The scores (x − μ)D⁻¹V of one row x, with no Spark job.
     *
     * @param row dense or sparse, of length n
     * @return a dense vector of length k
     * @throws IllegalArgumentException if the row has another length, NaN or infinity
     */
    public Vector transform(Vector row) {
        return Vectors.dense(projection.scores(row));
    }

    /**
     * Adds the scores as the output column. It is lazy, so a bad row fails the job that reads them.
     *
     * @throws IllegalArgumentException if the input column is missing or holds no vectors, or the output column exists
     */
    @Override
    public Dataset<Row> transform(Dataset<?> dataset) {
        transformSchema(dataset.schema());
        // A local, so that the function does not capture the whole model.
        CentredProjection captured = projection;
        UDF1<Object, Vector> scores = row -> Vectors.dense(captured.scores(row));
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
        return copyValues(new SparkPcaModel(uid, centring, components, singularValues, summary), extra)
                .setParent(parent());
    }

    @Override
    public MLWriter write() {
        return ModelFile.writer(
                this,
                Map.ofEntries(
                        Map.entry("offsets", centring.offsets()),
                        Map.entry("shifts", centring.shifts()),
                        Map.entry("scales", centring.divisors()),
                        Map.entry("components", components),
                        Map.entry("values", singularValues),
                        Map.entry("summary", summary.toArray())));
    }

    /** The reader of saved models, which Spark looks for by this name. */
    public static MLReader<SparkPcaModel> read() {
        return ModelFile.reader(SparkPcaModel.class, (uid, file) -> {
            double[] singularValues = file.array("values");
            double[] offsets = file.array("offsets");
            CentringArrays centring = new CentringArrays(
                    offsets, file.array("shifts", offsets.length), file.array("scales", offsets.length));
            return new SparkPcaModel(
                    uid,
                    centring,
                    file.array("components", (long) offsets.length * singularValues.length),
                    singularValues,
                    Summary.read(file));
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
