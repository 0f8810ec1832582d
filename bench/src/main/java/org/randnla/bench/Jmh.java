package org.randnla.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Times one JMH benchmark method in a JVM of its own. */
record Jmh(Class<?> benchmark, String method, Mode mode, int warmups, int iterations, Map<String, String> parameters)
        implements Case.Timer {

    /** For long calls, each timed alone. */
    static Jmh shots(Class<?> benchmark, String method, int warmups, int iterations) {
        return new Jmh(benchmark, method, Mode.SingleShotTime, warmups, iterations, Map.of());
    }

    /** For short calls, averaged over half a second. */
    static Jmh repeated(Class<?> benchmark, String method) {
        return new Jmh(benchmark, method, Mode.AverageTime, 4, 3, Map.of());
    }

    Jmh with(String parameter, Object value) {
        Map<String, String> more = new HashMap<>(parameters);
        more.put(parameter, value.toString());
        return new Jmh(benchmark, method, mode, warmups, iterations, more);
    }

    Jmh method(String other) {
        return new Jmh(benchmark, other, mode, warmups, iterations, parameters);
    }

    /** Gives one of the benchmark's counters in place of its time. */
    Case.Timer counter(String name) {
        return () -> measure(result ->
                Objects.requireNonNull(result.getSecondaryResults().get(name)).getScore());
    }

    @Override
    public List<Double> seconds() {
        return measure(result -> result.getPrimaryResult().getScore());
    }

    private List<Double> measure(ToDoubleFunction<IterationResult> figure) {
        ChainedOptionsBuilder options = new OptionsBuilder()
                .include(Pattern.quote(benchmark.getName() + "." + method) + "$")
                .mode(mode)
                .timeUnit(TimeUnit.SECONDS)
                .warmupIterations(warmups)
                .warmupTime(TimeValue.milliseconds(500))
                .measurementIterations(iterations)
                .measurementTime(TimeValue.milliseconds(500))
                .forks(1)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        parameters.forEach(options::param);
        // What a fork prints must stay out of the table and the JSON.
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        OutputFormat quiet =
                OutputFormatFactory.createFormatInstance(new PrintStream(printed, true, UTF_8), VerboseMode.SILENT);
        List<Double> seconds = new ArrayList<>();
        try {
            for (BenchmarkResult fork :
                    new Runner(options.build(), quiet).runSingle().getBenchmarkResults()) {
                fork.getIterationResults().forEach(result -> seconds.add(figure.applyAsDouble(result)));
            }
        } catch (RunnerException e) {
            Throwable[] causes =
                    e.getCause() == null ? new Throwable[0] : e.getCause().getSuppressed();
            throw new IllegalStateException(
                    method + " failed: " + (causes.length > 0 ? causes[0] : e) + "\n" + printed.toString(UTF_8), e);
        }
        return seconds;
    }
}
