package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.EstimatePlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.estimate.Estimate;
import org.randnla.estimate.Interval;
import org.randnla.estimate.Probes;
import org.randnla.estimate.SpectralSum;
import org.randnla.estimate.Trace;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla trace}. */
@Command(
        name = "trace",
        description = {
            "Estimate the trace of A or of a function of A, with a confidence interval.",
            "It writes no files but --plot, which draws the estimate as it converges."
        },
        sortOptions = false)
final class TraceCommand extends MatrixCommand {
    enum Function {
        IDENTITY("trace"),
        LOG("log-determinant"),
        INVERSE("trace of inverse"),
        EXP("trace of exp");

        private final String quantity;

        Function(String quantity) {
            this.quantity = quantity;
        }
    }

    enum ProbeName {
        SIGNS,
        GAUSSIAN,
        SPHERE,
        CHIRPS;

        Probes probes() {
            return switch (this) {
                case SIGNS -> Probes.signs();
                case GAUSSIAN -> Probes.gaussian();
                case SPHERE -> Probes.sphere();
                case CHIRPS -> Probes.chirps();
            };
        }
    }

    @Option(
            names = "--function",
            paramLabel = "NAME",
            description = "identity (the default); exp of a Hermitian A; log or inverse of a positive definite A.")
    private Function function = Function.IDENTITY;

    @Option(
            names = "--tol",
            paramLabel = "T",
            description =
                    "Sample until the interval's half-width is at most this fraction of the estimate (default: 0.01).")
    private @Nullable Double tolerance;

    @Option(
            names = "--abs-tol",
            paramLabel = "D",
            description = "Or until the half-width is at most D, for a result near zero.")
    private @Nullable Double absoluteTolerance;

    @Option(
            names = "--max-samples",
            paramLabel = "N",
            description = "Give up on the tolerance after N test vectors (default: 20000).")
    private @Nullable Integer maxSamples;

    @Option(names = "--samples", paramLabel = "N", description = "In place of a tolerance, use exactly N test vectors.")
    private @Nullable Integer samples;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "With --function, the Lanczos steps for each test vector (default: 10000; 500 for exp).")
    private @Nullable Integer maxIterations;

    @Option(names = "--confidence", paramLabel = "P", description = "The confidence level (default: ${DEFAULT-VALUE}).")
    private double confidence = 0.95;

    @Option(names = "--interval", paramLabel = "NAME", description = "student (the default) or bootstrap.")
    private Interval interval = Interval.STUDENT;

    @Option(
            names = "--probes",
            paramLabel = "NAME",
            description = "signs, gaussian, sphere or chirps (default: what suits the method).")
    private @Nullable ProbeName probes;

    @Option(
            names = "--method",
            paramLabel = "NAME",
            description = "For the trace itself: hutch-plus-plus (the default), hutchinson, xtrace or xnystrace.")
    private Trace.@Nullable Method method;

    @Override
    List<String> fileNames() {
        return List.of();
    }

    @Override
    Input sample(Arena arena) {
        return SampleProblems.positiveDefinite(arena);
    }

    @Override
    Computation prepare(long seed) {
        if (samples != null && (tolerance != null || absoluteTolerance != null || maxSamples != null)) {
            throw new IllegalArgumentException("--samples cannot go with --tol, --abs-tol or --max-samples");
        }
        if (function == Function.IDENTITY) {
            if (maxIterations != null) {
                throw new IllegalArgumentException("--max-iterations goes with --function log, inverse or exp");
            }
            Trace settings = trace().seed(seed);
            return (a, progress, _) -> result(() -> settings.progress(progress).compute(a));
        }
        if (method != null) {
            throw new IllegalArgumentException("--method cannot go with --function " + EnumNames.of(function));
        }
        SpectralSum settings = spectralSum().seed(seed);
        return (a, progress, _) -> result(() -> switch (function) {
            case LOG -> settings.progress(progress).logDeterminant(a);
            case INVERSE -> settings.progress(progress).traceOfInverse(a);
            default -> settings.progress(progress).traceOfExponential(a);
        });
    }

    private Trace trace() {
        Trace settings = samples != null
                ? Trace.products(samples)
                : tolerance != null ? Trace.tolerance(tolerance) : Trace.defaults();
        settings = absoluteTolerance == null ? settings : settings.absoluteTolerance(absoluteTolerance);
        settings = maxSamples == null ? settings : settings.maxProducts(maxSamples);
        settings = probes == null ? settings : settings.probes(probes.probes());
        settings = method == null ? settings : settings.method(method);
        return settings.confidence(confidence).interval(interval);
    }

    private SpectralSum spectralSum() {
        SpectralSum settings = samples != null
                ? SpectralSum.samples(samples)
                : tolerance != null ? SpectralSum.tolerance(tolerance) : SpectralSum.defaults();
        settings = absoluteTolerance == null ? settings : settings.absoluteTolerance(absoluteTolerance);
        settings = maxSamples == null ? settings : settings.maxSamples(maxSamples);
        settings = maxIterations == null ? settings : settings.maxIterations(maxIterations);
        settings = probes == null ? settings : settings.probes(probes.probes());
        return settings.confidence(confidence).interval(interval);
    }

    private Result result(Supplier<Estimate> call) {
        try {
            return attempt(Estimate.class, call, (estimate, failure) -> new TraceResult(function, estimate, failure));
        } catch (NotPositiveDefiniteException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private record TraceResult(
            Function function, Estimate estimate, @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            report.add("function", EnumNames.of(function))
                    .add("estimate", estimate.value())
                    .add("lower", estimate.lower())
                    .add("upper", estimate.upper())
                    .add("confidence", estimate.confidence())
                    .addLine(function.quantity, Report.number(estimate.value(), 9))
                    .addLine(
                            "interval",
                            Report.number(estimate.lower(), 9) + " to " + Report.number(estimate.upper(), 9) + " ("
                                    + Report.number(100 * estimate.confidence(), 3) + "%)")
                    .add("products", "products", estimate.products());
            double radius = Math.max(estimate.upper() - estimate.value(), estimate.value() - estimate.lower());
            if (radius > 0.1 * Math.abs(estimate.value())) {
                report.addLine("warning", "the estimate may be off by more than 10%, as the interval shows");
            }
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            files.plot(new EstimatePlot("Estimate for " + inputName, function.quantity, estimate));
        }
    }
}
