package org.randnla.estimate;

import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.NotConvergedException;
import org.randnla.ProgressListener;
import org.randnla.StoredMatrix;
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
 * <p>The trace needs neither A* nor entries. Where sampling would take n products or more, and n are allowed, it sums
 * the diagonal exactly, from the n coordinate vectors. Where rounding in the products would hide the trace of a stored
 * matrix, it reads the diagonal. Memory is a few blocks of up to 64 vectors, and for the default
 * method a basis of at most 512 vectors and 256 MB. Settings are immutable and thread-safe; each method returns a new
 * object. All methods that estimate throw
 *
 * <ul>
 *   <li>{@link IllegalArgumentException} if the matrix has the wrong shape, or holds or returns NaN or infinity;
 *   <li>{@link NotConvergedException}, with the {@link Estimate} so far, if the limit or rounding rules out the
 *       tolerance;
 *   <li>{@link java.util.concurrent.CancellationException} if the thread is interrupted.
 * </ul>
 */
public final class Trace {
    /** The estimators. */
    public enum Method {
        /** The plain average (§4.2), whose error falls as 1/√m with m products. */
        HUTCHINSON,
        /**
         * Hutch++, the default (arXiv:2010.09649). It sums the dominant directions exactly and samples the rest, so the
         * error falls as 1/m or faster if the spectrum decays. On a flat spectrum it deflates nothing.
         */
        HUTCH_PLUS_PLUS,
        /**
         * XTrace (arXiv:2301.07825), which uses each probe both to deflate and to sample. It holds 2m vectors for m
         * products. A budget above 2,048 is refused, unless it is enough for the exact sum.
         */
        XTRACE,
        /**
         * XNysTrace: the same by a Nyström approximation, for a Hermitian positive semidefinite matrix and m up to
         * 1,024. With a fixed budget it needs one pass. It throws {@link org.randnla.NotPositiveDefiniteException} if
         * the probes show the matrix to be indefinite.
         */
        XNYSTRACE
    }

    private final SamplingTarget target;
    private final Method method;
    private final @Nullable Probes probes;
    private final RunContext context;

    private Trace(SamplingTarget target, Method method, @Nullable Probes probes, RunContext context) {
        this.target = target;
        this.method = method;
        this.probes = probes;
        this.context = context;
    }

    /** A relative tolerance of 1%, with 95% confidence. */
    public static Trace defaults() {
        return tolerance(SamplingTarget.DEFAULT_TOLERANCE);
    }

    /**
     * Samples until both ends of the interval are within this fraction of the estimate, or the trace is zero to working
     * precision.
     *
     * @param tolerance above 0 and below 1
     */
    public static Trace tolerance(double tolerance) {
        return new Trace(SamplingTarget.tolerance(tolerance), Method.HUTCH_PLUS_PLUS, null, RunContext.DEFAULT);
    }

    /**
     * Spends at most this many products m with a vector. A reliable interval needs about 30 samples, which is 90
     * products if the method deflates.
     *
     * @param products at least 6
     */
    public static Trace products(int products) {
        return new Trace(SamplingTarget.budget("products", products), Method.HUTCH_PLUS_PLUS, null, RunContext.DEFAULT);
    }

    /**
     * Also stops once both ends of the interval are within this distance of the estimate, for a trace that may be near
     * zero. The default is 0.
     *
     * @throws IllegalArgumentException if it is negative or not finite, or these settings come from {@link #products}
     */
    public Trace absoluteTolerance(double absoluteTolerance) {
        return new Trace(target.withAbsolute(absoluteTolerance), method, probes, context);
    }

    /**
     * The limit on the products that are spent to meet the tolerance. The default is 20,000.
     *
     * @throws IllegalArgumentException if it is below 6, or these settings come from {@link #products}
     */
    public Trace maxProducts(int maxProducts) {
        return new Trace(target.withLimit("maxProducts", maxProducts), method, probes, context);
    }

    /** The estimator. The default is {@link Method#HUTCH_PLUS_PLUS}. */
    public Trace method(Method method) {
        return new Trace(target, Objects.requireNonNull(method, "method"), probes, context);
    }

    /**
     * The distribution of the test vectors. The default is {@link Probes#signs}, and {@link Probes#sphere} for XTrace
     * and XNysTrace.
     */
    public Trace probes(Probes probes) {
        return new Trace(target, method, Objects.requireNonNull(probes, "probes"), context);
    }

    /** The kind of interval. The default is {@link Interval#STUDENT}. */
    public Trace interval(Interval interval) {
        return new Trace(target.withInterval(interval), method, probes, context);
    }

    /**
     * The confidence level of the interval. The default is 0.95; above 0.99 it rests on tails that the samples do not
     * show.
     *
     * @param confidence above 0 and below 1
     */
    public Trace confidence(double confidence) {
        return new Trace(target.withConfidence(confidence), method, probes, context);
    }

    /** The seed. The default is fixed, so results repeat. */
    public Trace seed(long seed) {
        return new Trace(target, method, probes, context.withSeed(seed));
    }

    /** Reports after each block. */
    public Trace progress(ProgressListener listener) {
        return new Trace(target, method, probes, context.withListener(listener));
    }

    /**
     * Estimates tr A.
     *
     * @param a square; a real one need not be symmetric
     * @throws IllegalArgumentException if A is complex and not Hermitian; ask for its {@link #realPart} and
     *     {@link #imaginaryPart} instead
     */
    public Estimate compute(LinearOperator a) {
        return estimate(CountingOperator.square(a), a.type().isComplex());
    }

    /** Estimates the real part of tr A, for any square A. */
    public Estimate realPart(LinearOperator a) {
        return estimate(CountingOperator.square(a), false);
    }

    /**
     * Estimates the imaginary part of tr A, for a square complex A. A relative tolerance refers to that part alone.
     *
     * @throws IllegalArgumentException if A is real
     */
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
     * Estimates the Frobenius norm of B from the trace of B*B (§4.8). To deflate it also multiplies by B*, which the
     * budget does not count. An absolute tolerance is ignored.
     *
     * @param b of any shape; if it has more columns than rows, B and B* change places
     * @return the norm itself, not its square; a relative tolerance refers to the norm
     * @throws IllegalArgumentException if the method is {@link Method#XTRACE} or {@link Method#XNYSTRACE}
     */
    public Estimate frobeniusNorm(LinearOperator b) {
        if (isExchangeable()) {
            throw new IllegalArgumentException("the Frobenius norm takes HUTCHINSON or HUTCH_PLUS_PLUS, not " + method);
        }
        double relative = target.relative();
        SamplingTarget ofSquare = new SamplingTarget(
                relative * (2 - relative), 0, target.vectors(), target.confidence(), target.interval());
        GramForm gram = new GramForm(b);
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
        TraceRun run = new TraceRun(new OperatorForm(a), target, context);
        StoredMatrix stored = a.stored();
        try {
            Estimate estimate = isExchangeable()
                    ? XTraceDriver.estimate(
                            run, Objects.requireNonNullElse(probes, Probes.sphere()), method == Method.XNYSTRACE)
                    : average(run);
            return stored != null && run.isLimitedByRounding() ? sumEntries(stored, estimate) : estimate;
        } catch (NotConvergedException e) {
            if (stored == null || !run.isLimitedByRounding()) {
                throw e;
            }
            Estimate sum = sumEntries(stored, e.reached(Estimate.class));
            if (!run.isDone(sum, sum.radius())) {
                throw e;
            }
            context.finish();
            return sum;
        }
    }

    /** The sum of the stored diagonal, for a matrix whose other entries are so large that products lose it. */
    private static Estimate sumEntries(StoredMatrix a, Estimate sampled) {
        double sum =
                IntStream.range(0, a.rows()).mapToDouble(i -> a.getReal(i, i)).sum();
        double size = IntStream.range(0, a.rows())
                .mapToDouble(i -> Math.abs(a.getReal(i, i)))
                .sum();
        double radius = SampleAccumulator.roundingOf(size, a.type().epsilon());
        return new Estimate(sum, sum - radius, sum + radius, sampled.confidence(), sampled.products())
                .after(sampled.history().stream()
                        .map(step -> step.after(List.of()))
                        .toList());
    }

    private Estimate average(TraceRun run) {
        Probes chosen = Objects.requireNonNullElse(probes, Probes.signs());
        return method == Method.HUTCH_PLUS_PLUS
                ? HutchPlusPlus.estimate(run, chosen)
                : Hutchinson.estimate(run, chosen);
    }

    private boolean isExchangeable() {
        return method == Method.XTRACE || method == Method.XNYSTRACE;
    }
}
