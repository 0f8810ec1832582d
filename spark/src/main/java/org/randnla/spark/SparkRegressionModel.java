package org.randnla.spark;

import java.io.Serializable;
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
import org.randnla.support.operator.CentringArrays;

/** A linear fit as a Spark ML model, which adds a prediction to each row. Every later release loads a saved one. */
public final class SparkRegressionModel extends RegressionModel<Vector, SparkRegressionModel> implements MLWritable {
    private static final long serialVersionUID = 2;

    /** The scalars of a fit. It is no record, so that Spark's Kryo can serialize the model. */
    private static final class Summary implements Serializable {
        private static final long serialVersionUID = 1;

        final double predictionAtOffsets;
        final double residualNorm;
        final double backwardError;
        final int iterations;

        Summary(double predictionAtOffsets, double residualNorm, double backwardError, int iterations) {
            this.predictionAtOffsets = predictionAtOffsets;
            this.residualNorm = residualNorm;
            this.backwardError = backwardError;
            this.iterations = iterations;
        }

        static Summary read(ModelFile file) {
            double[] saved = file.array("summary", 4);
            return new Summary(saved[0], saved[1], saved[2], (int) saved[3]);
        }

        double[] toArray() {
            return new double[] {predictionAtOffsets, residualNorm, backwardError, iterations};
        }
    }

    private final String uid;
    private final double[] coefficients;

    /** The means that are far larger than their standard deviations. Subtracting them first avoids cancellation. */
    private final double[] offsets;

    private final Summary summary;
    private final CentredProjection projection;

    private SparkRegressionModel(String uid, double[] coefficients, double[] offsets, Summary summary) {
        // The superclass asks for the uid.
        this.uid = uid;
        super();
        this.coefficients = coefficients;
        this.offsets = offsets;
        this.summary = summary;
        projection = new CentredProjection(CentringArrays.ofOffsets(offsets), coefficients);
    }

    /** From a fit to [A b], whose column n is the label. */
    static SparkRegressionModel of(String uid, TallMatrix data, TallRegression.Fit fit) {
        int n = fit.x.length;
        if (!Double.isNaN(fit.intercept)) {
            Summary summary = new Summary(fit.intercept, fit.residualNorm, fit.backwardError, fit.iterations);
            return new SparkRegressionModel(uid, fit.x, new double[n], summary);
        }
        CentringArrays centring = data.centring();
        double atOffsets = centring.offsets()[n] + (centring.shifts()[n] - dot(fit.x, centring.shifts()));
        Summary summary = new Summary(atOffsets, fit.residualNorm, fit.backwardError, fit.iterations);
        return new SparkRegressionModel(uid, fit.x, Arrays.copyOf(centring.offsets(), n), summary);
    }

    private static double dot(double[] x, double[] y) {
        return IntStream.range(0, x.length).mapToDouble(j -> x[j] * y[j]).sum();
    }

    /** The coefficients x, as a new dense vector of length n. */
    public Vector coefficients() {
        return Vectors.dense(coefficients.clone());
    }

    /** The intercept c, which is 0 if none was fitted. */
    public double intercept() {
        return summary.predictionAtOffsets - dot(coefficients, offsets);
    }

    /** ‖Ax + c − b‖ on the training data, without a ridge's penalty. */
    public double residualNorm() {
        return summary.residualNorm;
    }

    /**
     * As {@link org.randnla.solve.LeastSquaresSolution#backwardError}, for the centred data if there is an intercept. With
     * the diagonal preconditioner it is an upper bound.
     */
    public double backwardError() {
        return summary.backwardError;
    }

    /** The number of iterations that the fit took, of one pass each. */
    public int iterations() {
        return summary.iterations;
    }

    @Override
    public int numFeatures() {
        return coefficients.length;
    }

    /**
     * The prediction for one row, with no Spark job. Large means are subtracted from the features first, so this can be more
     * accurate than a sum formed from {@link #coefficients} and {@link #intercept}.
     *
     * @param features dense or sparse, of length n
     * @throws IllegalArgumentException if it has another length, NaN or infinity
     */
    @Override
    public double predict(Vector features) {
        return summary.predictionAtOffsets + projection.scores(features)[0];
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
        return ModelFile.writer(
                this, Map.of("coefficients", coefficients, "offsets", offsets, "summary", summary.toArray()));
    }

    /** The reader of saved models, which Spark looks for by this name. */
    public static MLReader<SparkRegressionModel> read() {
        return ModelFile.reader(SparkRegressionModel.class, (uid, file) -> {
            double[] coefficients = file.array("coefficients");
            return new SparkRegressionModel(
                    uid, coefficients, file.array("offsets", coefficients.length), Summary.read(file));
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
