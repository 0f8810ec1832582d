package org.randnla.estimate;

import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;
import org.randnla.support.operator.CountingOperator;

/**
 * Estimates the trace of a square operator from its products (§4), with a confidence interval.
 *
 * {@snippet :
 * Estimate t = Trace.tolerance(1e-3).compute(a);
 * }
 *
 * <p>It never uses A*, nor reads entries. Where sampling would take n products or more, it sums the diagonal from the n
 * unit vectors instead. Memory is a few blocks of up to 64 vectors, and a basis of at most 256 MB. Settings are immutable
 * and thread-safe; each method returns a new object. All methods that estimate throw
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} if the matrix has the wrong shape, or holds or returns NaN or infinity;
 *   <li>{@link NotConvergedException}, with the {@link Estimate} so far, if the limit or rounding rules out the tolerance;
 *   <li>{@link java.util.concurrent.CancellationException} if the thread is interrupted.
 * </ul>
 */
public final class Trace {
    /** The estimators. */
    public enum Method {
        /** The plain average (§4.2), whose error falls as 1/√m. */
        HUTCHINSON,
        /**
         * The default (arXiv:2010.09649). It sums the dominant directions exactly and samples the rest, so the error falls
         * as 1/m or faster if the spectrum decays. On a flat spectrum it deflates nothing.
         */
        HUTCH_PLUS_PLUS,
        /** Uses each probe both to deflate and to sample (arXiv:2301.07825). It holds 2m vectors, for m up to 2,048. */
        XTRACE,
        /** The same by a Nyström approximation, for a positive semidefinite matrix and m up to 1,024. It needs one pass. */
        XNYSTRACE
    }

    private final SamplingTarget goal;
    private final Method method;
    private final @Nullable Probes probes;
    private final RunContext context;

    private Trace(SamplingTarget goal, Method method, @Nullable Probes probes, RunContext context) {
        this.goal = goal;
        this.method = method;
        this.probes = probes;
        this.context = context;
    }

    /** A tolerance of 1%. */
    public static Trace defaults() {
        return tolerance(SamplingTarget.DEFAULT_TOLERANCE);
    }

    /** Samples until the interval is within this share of the estimate. */
    public static Trace tolerance(double tolerance) {
        return new Trace(SamplingTarget.tolerance(tolerance), Method.HUTCH_PLUS_PLUS, null, RunContext.DEFAULT);
    }

    /** Spends this many products m, of at least 6. An interval needs about 30 samples, which is 90 products if it deflates. */
    public static Trace products(int products) {
        return new Trace(SamplingTarget.budget("products", products), Method.HUTCH_PLUS_PLUS, null, RunContext.DEFAULT);
    }

    /** Also stops once the interval is within this distance of the estimate, for a trace that may be near zero. */
    public Trace absoluteTolerance(double absoluteTolerance) {
        return new Trace(goal.withAbsolute(absoluteTolerance), method, probes, context);
    }

    /** Gives up on the tolerance after so many. The default is 20,000. */
    public Trace maxProducts(int maxProducts) {
        return new Trace(goal.withLimit("maxProducts", maxProducts), method, probes, context);
    }

    /** The estimator. */
    public Trace method(Method method) {
        return new Trace(goal, Objects.requireNonNull(method, "method"), probes, context);
    }

    /** The test vectors. The default is signs, and the sphere for XTrace and XNysTrace. */
    public Trace probes(Probes probes) {
        return new Trace(goal, method, Objects.requireNonNull(probes, "probes"), context);
    }

    /** The kind of interval. The default is Student's. */
    public Trace interval(Interval interval) {
        return new Trace(goal.withInterval(interval), method, probes, context);
    }

    /** The interval's level. The default is 0.95; above 0.99 it rests on tails that the samples do not show. */
    public Trace confidence(double confidence) {
        return new Trace(goal.withConfidence(confidence), method, probes, context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public Trace seed(long seed) {
        return new Trace(goal, method, probes, context.withSeed(seed));
    }

    /** Reports after each block. */
    public Trace progress(ProgressListener listener) {
        return new Trace(goal, method, probes, context.withListener(listener));
    }

    /** tr A. A complex A must be Hermitian; otherwise ask for {@link #realPart} and {@link #imaginaryPart}. */
    public Estimate compute(LinearOperator a) {
        return estimate(CountingOperator.square(a), a.type().isComplex());
    }

    /** The real part of tr A. */
    public Estimate realPart(LinearOperator a) {
        return estimate(CountingOperator.square(a), false);
    }

    /** The imaginary part of tr A, for a complex A. */
    public Estimate imaginaryPart(LinearOperator a) {
        if (!a.type().isComplex()) {
            throw new IllegalArgumentException("the matrix is " + a.type() + ", so its trace has no imaginary part");
        }
        CountingOperator plain = CountingOperator.square(a);
        return realPart(LinearOperator.of(
                a.type(),
                a.rows(),
                a.rows(),
                (x, y) -> {
                    plain.apply(x, y);
                    Dense.scale(0, -1, y);
                },
                (x, y) -> {
                    plain.applyAdjoint(x, y);
                    Dense.scale(0, 1, y);
                }));
    }

    /**
     * The Frobenius norm of a B of any shape, from the trace of B*B (§4.8), by Hutchinson or Hutch++. To deflate it also
     * multiplies by B*, which the budget does not count. An absolute tolerance does not apply.
     */
    public Estimate frobeniusNorm(LinearOperator b) {
        if (isExchangeable()) {
            throw new IllegalArgumentException("the Frobenius norm takes HUTCHINSON or HUTCH_PLUS_PLUS, not " + method);
        }
        double share = goal.relative();
        SamplingTarget ofSquare =
                new SamplingTarget(share * (2 - share), 0, goal.vectors(), goal.confidence(), goal.interval());
        Gram gram = new Gram(b);
        DoubleUnaryOperator root = square -> gram.unit() * Math.sqrt(Math.max(0, square));
        try {
            return average(new TraceRun(gram, ofSquare, context)).map(root);
        } catch (NotConvergedException e) {
            throw new NotConvergedException(
                    String.valueOf(e.getMessage()), e.reached(Estimate.class).map(root));
        }
    }

    private Estimate estimate(CountingOperator a, boolean hermitian) {
        if (hermitian || method == Method.XNYSTRACE) {
            a.checkingSymmetry();
        }
        TraceRun course = new TraceRun(new ProductForm(a), goal, context);
        return isExchangeable()
                ? XTraceDriver.run(
                        course, Objects.requireNonNullElse(probes, Probes.sphere()), method == Method.XNYSTRACE)
                : average(course);
    }

    private Estimate average(TraceRun course) {
        Probes chosen = Objects.requireNonNullElse(probes, Probes.signs());
        return method == Method.HUTCH_PLUS_PLUS ? HutchPlusPlus.estimate(course, chosen) : Hutchinson.estimate(course, chosen);
    }

    private boolean isExchangeable() {
        return method == Method.XTRACE || method == Method.XNYSTRACE;
    }
}
