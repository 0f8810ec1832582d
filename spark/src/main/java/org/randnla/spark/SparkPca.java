package org.randnla.spark;

import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.randnla.NotConvergedException;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.distributed.TallMatrix;
import org.randnla.support.distributed.TallSvd;
import org.randnla.support.krylov.SvdStoppingRule;

/**
 * Principal component analysis as a Spark ML estimator, by the passes of {@link SparkSvd} and one more for the means.
 *
 * {@snippet :
 * SparkPcaModel pca = new SparkPca().setRank(10).setInputCol("features").fit(dataset);
 * }
 *
 * <p>Sparse data stays sparse, and a mean far above its column's standard deviation costs no accuracy. Like every Spark
 * stage it is mutable, and for one thread at a time. A setter throws {@link IllegalArgumentException} for a value out of
 * range.
 */
public final class SparkPca extends Estimator<SparkPcaModel> implements DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    private final String uid;

    /** With a random uid. */
    public SparkPca() {
        this(Identifiable.randomUID("randnlaPca"));
    }

    /** With a given uid, as when Spark copies or loads a stage. */
    public SparkPca(String uid) {
        this.uid = uid;
        setDefault(inputCol(), "features");
        setDefault(outputCol(), "scores");
        setDefault(scaled(), false);
        setDefault(accuracy(), SvdStoppingRule.DEFAULT.accuracy());
        setDefault(maxPasses(), SvdStoppingRule.DEFAULT.maxPasses());
        setDefault(seed(), RandomStream.DEFAULT_SEED);
    }

    /** The column of vectors. The default is {@code features}. */
    public Param<String> inputCol() {
        return SharedParams.inputCol(this);
    }

    /** The column that the model adds. The default is {@code scores}. */
    public Param<String> outputCol() {
        return SharedParams.outputCol(this);
    }

    /** The number of components, from 1 to min(m, n). It has no default. */
    public IntParam rank() {
        return SharedParams.atLeast(this, "rank", "the number of components", 1);
    }

    /**
     * Whether each column is also divided by its standard deviation, unless it is {@linkplain
     * org.randnla.lowrank.RandomizedPca#scaled constant up to rounding}. The default is false.
     */
    public BooleanParam scaled() {
        return new BooleanParam(this, "scaled", "whether columns are divided by their standard deviations");
    }

    /** As {@link SparkSvd#accuracy}: above 0 and below 1, and 2·10⁻⁴ by default. */
    public DoubleParam accuracy() {
        return new DoubleParam(
                this,
                "accuracy",
                "the fraction by which the error may exceed the optimal one",
                ParamValidators.inRange(0, 1, false, false));
    }

    /** As {@link SparkSvd#maxPasses}: at least 2, and 1,000 by default. */
    public IntParam maxPasses() {
        return SharedParams.atLeast(this, "maxPasses", "the passes after which the fit fails", TallSvd.MIN_PASSES);
    }

    /** The seed of all randomness. The default is 0. */
    public LongParam seed() {
        return SharedParams.seed(this);
    }

    /** Sets {@link #inputCol}. */
    public SparkPca setInputCol(String name) {
        return (SparkPca) set(inputCol(), name);
    }

    /** Sets {@link #outputCol}. */
    public SparkPca setOutputCol(String name) {
        return (SparkPca) set(outputCol(), name);
    }

    /** Sets {@link #rank}. */
    public SparkPca setRank(int rank) {
        return (SparkPca) set(rank(), rank);
    }

    /** Sets {@link #scaled}. */
    public SparkPca setScaled(boolean scaled) {
        return (SparkPca) set(scaled(), scaled);
    }

    /** Sets {@link #accuracy}. */
    public SparkPca setAccuracy(double accuracy) {
        return (SparkPca) set(accuracy(), accuracy);
    }

    /** Sets {@link #maxPasses}. */
    public SparkPca setMaxPasses(int maxPasses) {
        return (SparkPca) set(maxPasses(), maxPasses);
    }

    /** Sets {@link #seed}. */
    public SparkPca setSeed(long seed) {
        return (SparkPca) set(seed(), seed);
    }

    /**
     * As {@link #fit(SparkMatrix)}, for the input column.
     *
     * @throws IllegalArgumentException also if the input column is missing or holds no vectors, or the output column exists
     */
    @Override
    public SparkPcaModel fit(Dataset<?> dataset) {
        transformSchema(dataset.schema());
        return fit(SparkMatrix.of(dataset, getOrDefault(inputCol())));
    }

    /**
     * Finds the principal components of a matrix with a row for each observation.
     *
     * @throws IllegalArgumentException if the rank is not set or exceeds min(m, n); if there are fewer than two rows, or one is
     *     bad; or if a partial result would exceed 1 GiB
     * @throws NotConvergedException with the {@link SparkPcaModel} so far, if {@link #maxPasses} is reached
     * @throws IllegalStateException if the number of rows changes between passes
     * @throws java.util.concurrent.CancellationException if the thread is interrupted, which cancels the running job
     */
    public SparkPcaModel fit(SparkMatrix data) {
        if (!isDefined(rank())) {
            throw new IllegalArgumentException("rank is not set; call setRank");
        }
        return SparkSvd.rank((int) getOrDefault(rank()))
                .accuracy((double) getOrDefault(accuracy()))
                .maxPasses((int) getOrDefault(maxPasses()))
                .seed((long) getOrDefault(seed()))
                .compute(
                        data,
                        (boolean) getOrDefault(scaled())
                                ? TallMatrix.Preprocessing.STANDARDIZED
                                : TallMatrix.Preprocessing.CENTRED,
                        (tall, factors) -> copyValues(SparkPcaModel.of(uid, tall, factors), ParamMap.empty())
                                .setParent(this));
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
    public SparkPca copy(ParamMap extra) {
        return defaultCopy(extra);
    }

    /** The reader of saved settings, which Spark looks for by this name. */
    public static MLReader<SparkPca> read() {
        return new DefaultParamsReader<>();
    }

    /** Loads settings that were saved. */
    public static SparkPca load(String path) {
        return read().load(path);
    }
}
