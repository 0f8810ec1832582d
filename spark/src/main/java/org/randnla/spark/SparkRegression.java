package org.randnla.spark;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.regression.Regressor;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.randnla.NotConvergedException;
import org.randnla.internal.Checks;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;
import org.randnla.support.distributed.TallMatrix;
import org.randnla.support.distributed.TallRegression;

/**
 * Least squares by sketch-and-precondition (§10.5) as a Spark ML estimator: the x of least norm, and the c, that minimize
 * ‖Ax + c − b‖² + λ‖x‖².
 *
 * {@snippet :
 * SparkRegressionModel model = new SparkRegression().setLabelCol("price").fit(dataset);
 * }
 *
 * <p>It is backward stable, and takes some 10 to 60 passes at any condition number. The driver and each task hold a d×n
 * sketch, of at most 64 MB up to 1,600 columns and 24n² bytes beyond. Rows of very different weights, such as a penalty row, are
 * solved by a direct factorization instead, except by the diagonal past 4,096 columns. Like every Spark stage it is mutable, and for one
 * thread at a time. A setter throws {@link IllegalArgumentException} for a value out of range.
 */
public final class SparkRegression extends Regressor<Vector, SparkRegression, SparkRegressionModel>
        implements DefaultParamsWritable {
    private static final long serialVersionUID = 1;

    private final String uid;

    /** With a random uid. */
    public SparkRegression() {
        this(Identifiable.randomUID("randnlaRegression"));
    }

    /** With a given uid, as when Spark copies or loads a stage. */
    public SparkRegression(String uid) {
        // The superclass asks for the uid.
        this.uid = uid;
        super();
        setDefault(fitIntercept(), true);
        setDefault(ridge(), 0.0);
        setDefault(preconditioner(), "auto");
        setDefault(sketchRows(), 0);
        setDefault(tolerance(), 0.0);
        setDefault(maxIterations(), 1000);
        setDefault(seed(), RandomStream.DEFAULT_SEED);
    }

    /** Whether the intercept c is fitted, without a penalty, or held at 0. The default is true. */
    public BooleanParam fitIntercept() {
        return new BooleanParam(this, "fitIntercept", "whether a constant term is fitted");
    }

    /**
     * The weight λ of the penalty, finite and at least 0, which is the default. Unlike Spark's {@code regParam}, it is not
     * multiplied by m.
     */
    public DoubleParam ridge() {
        return new DoubleParam(
                this, "ridge", "the weight of the penalty", ParamValidators.inRange(0, Double.MAX_VALUE));
    }

    /**
     * {@code sketch}, {@code diagonal} or the default {@code auto}, which sketches up to 4,096 columns, or if {@link
     * #sketchRows} is positive. The diagonal only scales the columns to unit norm, in O(n) memory. Its passes grow with the
     * condition number, and among several solutions it finds the one of least norm in the scaled unknowns.
     */
    public Param<String> preconditioner() {
        return new Param<>(
                this,
                "preconditioner",
                "auto, sketch or diagonal",
                ParamValidators.inArray(List.of("auto", "sketch", "diagonal")));
    }

    /** The rows d of the sketch, above n, or the default 0 for a choice from n. More of them take fewer passes. */
    public IntParam sketchRows() {
        return SharedParams.atLeast(this, "sketchRows", "the rows of the sketch, or 0 for the default", 0);
    }

    /**
     * The backward error to stop at, below 1; with the diagonal, the relative residual of the scaled normal equations. The
     * default 0 stands for the level of rounding, and for 10⁻¹² with the diagonal.
     */
    public DoubleParam tolerance() {
        return new DoubleParam(
                this,
                "tolerance",
                "the error to stop at, or 0 for the default",
                ParamValidators.inRange(0, 1, true, false));
    }

    /** The number of iterations, of one pass each, after which the fit fails. It is at least 1, and 1,000 by default. */
    public IntParam maxIterations() {
        return SharedParams.atLeast(this, "maxIterations", "the iterations after which the fit fails", 1);
    }

    /** The seed of all randomness. The default is 0, so results repeat up to rounding. */
    public LongParam seed() {
        return SharedParams.seed(this);
    }

    /** Sets {@link #fitIntercept}. */
    public SparkRegression setFitIntercept(boolean fitIntercept) {
        return (SparkRegression) set(fitIntercept(), fitIntercept);
    }

    /** Sets {@link #ridge}. */
    public SparkRegression setRidge(double ridge) {
        return (SparkRegression) set(ridge(), ridge);
    }

    /** Sets {@link #preconditioner}. */
    public SparkRegression setPreconditioner(String preconditioner) {
        return (SparkRegression) set(preconditioner(), preconditioner);
    }

    /** Sets {@link #sketchRows}. */
    public SparkRegression setSketchRows(int rows) {
        return (SparkRegression) set(sketchRows(), rows);
    }

    /** Sets {@link #tolerance}. */
    public SparkRegression setTolerance(double tolerance) {
        return (SparkRegression) set(tolerance(), tolerance);
    }

    /** Sets {@link #maxIterations}. */
    public SparkRegression setMaxIterations(int maxIterations) {
        return (SparkRegression) set(maxIterations(), maxIterations);
    }

    /** Sets {@link #seed}. */
    public SparkRegression setSeed(long seed) {
        return (SparkRegression) set(seed(), seed);
    }

    /** What {@link #fit(Dataset)} calls once it has checked the columns. It fails as {@link #fit(SparkMatrix)} does. */
    @Override
    public SparkRegressionModel train(Dataset<?> dataset) {
        return fit(SparkMatrix.labelled(dataset, getFeaturesCol(), getLabelCol()));
    }

    /**
     * Fits the last column of a matrix to the others.
     *
     * @param data [A b], with n + 1 columns; any indices are ignored
     * @throws IllegalArgumentException if the data is empty, has one column or has a bad row; or if the sketch would have no
     *     more than n rows, or exceed 1 GiB
     * @throws NotConvergedException with the best {@link SparkRegressionModel}, if the tolerance is not reached
     * @throws org.randnla.NumericalException if the solution overflows
     * @throws IllegalStateException if the number of rows changes between passes
     * @throws java.util.concurrent.CancellationException if the thread is interrupted, which cancels the running job
     */
    public SparkRegressionModel fit(SparkMatrix data) {
        int columns = Checks.atLeast("the number of columns, with the label's,", data.columns(), 2);
        int n = columns - 1;
        boolean sketched = switch (getOrDefault(preconditioner())) {
            case "auto" -> n <= TallRegression.WIDEST || (int) getOrDefault(sketchRows()) > 0;
            case String chosen -> chosen.equals("sketch");
        };
        int sketchRows = sketched ? TallRegression.sketchRows(n, (int) getOrDefault(sketchRows())) : 0;
        return data.withoutIndices().inPasses(columns, partitions -> {
            TallMatrix tall = new TallMatrix(
                    partitions,
                    (boolean) getOrDefault(fitIntercept())
                            ? TallMatrix.Preprocessing.CENTRED
                            : TallMatrix.Preprocessing.NONE);
            TallRegression regression =
                    new TallRegression(tall, (double) getOrDefault(ridge()), (double) getOrDefault(tolerance()), (int)
                            getOrDefault(maxIterations()));
            Function<TallRegression.Fit, SparkRegressionModel> model =
                    fit -> copyValues(SparkRegressionModel.of(uid, tall, fit), ParamMap.empty())
                            .setParent(this);
            return sketched
                    ? regression.bySketch(sketchRows, RunContext.DEFAULT.withSeed((long) getOrDefault(seed())), model)
                    : regression.byScaling(model);
        });
    }

    @Override
    public String uid() {
        return uid;
    }

    @Override
    public SparkRegression copy(ParamMap extra) {
        return defaultCopy(extra);
    }

    /** The reader of saved settings, which Spark looks for by this name. */
    public static MLReader<SparkRegression> read() {
        return new DefaultParamsReader<>();
    }

    /** Loads settings that were saved. */
    public static SparkRegression load(String path) {
        return read().load(path);
    }
}
