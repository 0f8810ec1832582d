package org.randnla.bench;

import com.google.gson.Gson;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.randnla.Backend;
import org.randnla.Threads;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Times each case and its baseline in turn, and prints the medians. */
@Command(name = "bench/run", description = "Time randnla beside its baselines.", mixinStandardHelpOptions = true)
public final class BenchMain implements Callable<Integer> {
    @Parameters(
            paramLabel = "CASE",
            description =
                    "Names from --list; all; sweep; or a part of it, such as sweep:pca (default: the headline cases).")
    private List<String> names = new ArrayList<>();

    @Option(names = "--json", description = "Print a JSON object on each line.")
    private boolean json;

    @Option(names = "--list", description = "List the cases.")
    private boolean list;

    @Option(names = "--rounds", description = "Turns for each side, since a machine's speed drifts (default: 2).")
    private int rounds = 2;

    @Option(names = "--chart", paramLabel = "PNG", description = "Draw the speedups.")
    private @Nullable Path chart;

    private BenchMain() {}

    /** Runs the benchmarks that the arguments name. */
    public static void main(String[] args) {
        System.exit(new CommandLine(new BenchMain())
                .setExecutionExceptionHandler((e, _, _) -> {
                    System.err.println("bench: " + e.getMessage());
                    return e instanceof IllegalArgumentException ? 2 : 1;
                })
                .execute(args));
    }

    @Override
    public Integer call() throws Exception {
        if (list) {
            Cases.all().forEach(c -> System.out.printf("%-26s beside %s%n", c.name(), c.baselineName()));
            return 0;
        }
        List<Case> cases = Cases.named(names);
        for (Case c : cases) {
            c.baseline().prepare();
        }
        Map<String, Double> speedups = new LinkedHashMap<>();
        System.err.printf(
                "%s; kernel %s; %d threads%n", Backend.blasConfiguration(), Backend.blasKernel(), Threads.count());
        if (!json) {
            System.out.printf("%-26s %10s  %-28s %10s %8s%n", "case", "seconds", "baseline", "seconds", "speedup");
        }
        for (Case c : cases) {
            List<Double> ours = new ArrayList<>();
            List<Double> theirs = new ArrayList<>();
            for (int round = 0; round < Math.max(1, rounds); round++) {
                ours.addAll(c.product().seconds());
                theirs.addAll(c.baseline().seconds());
            }
            print(c, median(ours), median(theirs));
            speedups.put(c.name(), median(theirs) / median(ours));
        }
        boolean sweep = !names.isEmpty() && names.stream().allMatch(name -> name.startsWith("sweep"));
        if (sweep) {
            DoubleSummaryStatistics logarithms =
                    speedups.values().stream().mapToDouble(Math::log).summaryStatistics();
            System.err.printf(
                    Locale.ROOT,
                    "%d cells: the least speedup is %.2f, and the geometric mean %.2f%n",
                    logarithms.getCount(),
                    Math.exp(logarithms.getMin()),
                    Math.exp(logarithms.getAverage()));
        }
        if (chart != null && sweep) {
            SweepChart.write(chart, speedups);
        } else if (chart != null) {
            SpeedChart.write(chart, speedups);
        }
        return 0;
    }

    private void print(Case c, double seconds, double baselineSeconds) {
        double speedup = baselineSeconds / seconds;
        if (json) {
            Map<String, Object> fields = new LinkedHashMap<>();
            fields.put("case", c.name());
            fields.put("seconds", seconds);
            fields.put("baseline", c.baselineName());
            fields.put("baselineSeconds", baselineSeconds);
            fields.put("speedup", speedup);
            System.out.println(new Gson().toJson(fields));
        } else {
            System.out.printf(
                    Locale.ROOT,
                    "%-26s %10.3g  %-28s %10.3g %7.2fx%n",
                    c.name(),
                    seconds,
                    c.baselineName(),
                    baselineSeconds,
                    speedup);
        }
    }

    private static double median(List<Double> samples) {
        List<Double> sorted = samples.stream().sorted().toList();
        return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
    }
}
