package org.randnla.spark;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.randnla.support.distributed.TallMatrix;
import org.randnla.support.distributed.TallRegression;

/** A linear fit as a Spark ML model, which adds a prediction to each row. Every later release loads a saved one. */
public final class SparkRegressionModel extends RegressionModel<Vector, SparkRegressionModel> implements MLWritable {
    private static final long serialVersionUID = 1;

    private final String uid;
    private final double[] coefficients;

    /** The means that dwarf their columns' spread. They are taken from the features first, which saves their digits. */
    private final double[] offsets;

    /** The prediction at the offsets, the residual's norm, the backward error and the iterations. */
    private final double[] summary;

    private final Scorer scorer;

    private SparkRegressionModel(String uid, double[] coefficients, double[] offsets, double[] summary) {
        // The superclass asks for the uid.
        this.uid = uid;
        super();
        this.coefficients = coefficients;
        this.offsets = offsets;
        this.summary = summary;
        double[] ones = new double[offsets.length];
        Arrays.fill(ones, 1);
        scorer = new Scorer(new double[][] {offsets, new double[offsets.length], ones}, coefficients);
    }

    static SparkRegressionModel of(String uid, TallMatrix data, TallRegression.Fit fit) {
        int n = fit.x.length;
        double[][] centring = data.centring().length > 0 ? data.centring() : new double[2][n + 1];
        double atOffsets = centring[0][n] + (centring[1][n] - dot(fit.x, centring[1]));
        double[] summary = {atOffsets, fit.residualNorm, fit.backwardError, fit.iterations};
        return new SparkRegressionModel(uid, fit.x, Arrays.copyOf(centring[0], n), summary);
    }

    private static double dot(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(j -> x[j] * y[j]).sum();
    }

    /** x, as a new vector. */
    public Vector coefficients() {
        return Vectors.dense(coefficients.clone());
    }

    /** c. */
    public double intercept() {
        return summary[0] - dot(coefficients, offsets);
    }

    /** ‖Ax + c − b‖ on the training data, without a ridge's penalty. */
    public double residualNorm() {
        return summary[1];
    }

    /**
     * As {@link org.randnla.solve.LeastSquaresSolution#backwardError}, for the centred data if there is an intercept. With
     * the diagonal preconditioner it is an upper bound.
     */
    public double backwardError() {
        return summary[2];
    }

    /** The iterations that the fit took. */
    public int iterations() {
        return (int) summary[3];
    }

    @Override
    public int numFeatures() {
        return coefficients.length;
    }

    /**
     * The prediction for one row.
     *
     * @throws IllegalArgumentException if it has another length, NaN or infinity
     */
    @Override
    public double predict(Vector features) {
        return summary[0] + scorer.scores(features)[0];
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public SparkRegressionModel copy(ParamMap extra) {
        return copyValues(new SparkRegressionModel(uid, coefficients, offsets, summary), extra)
                .setParent(parent());
    }

    @Override
    public MLWriter write() {
        return ModelFile.writer(this, Map.of("coefficients", coefficients, "offsets", offsets, "summary", summary));
    }

    /** The reader of saved models, which Spark looks for by this name. */
    public static MLReader<SparkRegressionModel> read() {
        return ModelFile.reader(SparkRegressionModel.class, (uid, file) -> {
            double[] coefficients = file.array("coefficients");
            return new SparkRegressionModel(
                    uid, coefficients, file.array("offsets", coefficients.length), file.array("summary", 4));
        });
    }

    /**
     * Loads a model that was saved.
     *
     * @throws IllegalArgumentException if it is of another kind, damaged, or from a newer release
     */
    public static SparkRegressionModel load(String path) {
        return read().load(path);
    }
}
