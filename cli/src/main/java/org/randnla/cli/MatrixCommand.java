package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.NumericalException;
import org.randnla.ProgressListener;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.OutputFiles;
import org.randnla.cli.output.ProgressDisplay;
import picocli.CommandLine.Mixin;

/** The steps of every command on a matrix: check the outputs, read, compute, write, report. */
abstract class MatrixCommand implements Callable<Integer> {
    @Mixin
    private final MatrixOptions matrixOptions = new MatrixOptions();

    @Mixin
    private final GeneralOptions general = new GeneralOptions();

    /** An algorithm with its settings, which have been checked. */
    @FunctionalInterface
    interface Computation {
        Result run(StoredMatrix a, ProgressListener progress, Arena arena);
    }

    /** The result of a computation, which can describe itself and write its files. */
    interface Result {
        void describe(Report report);

        void write(OutputFiles files, String inputName, Arena arena) throws IOException;

        /** Why the result misses its tolerance, or null if it meets it. */
        default @Nullable String failure() {
            return null;
        }
    }

    /**
     * A result, with the name and description of its input and the time that it took.
     *
     * @param notes what was skipped, by the name of the input
     */
    record TimedResult(Result result, String name, Report about, Map<String, List<String>> notes, double seconds) {}

    /** The names of the files for {@code --out}. */
    abstract List<String> fileNames();

    /** Refuses bad settings, before anything is read. */
    abstract Computation prepare(long seed);

    /** The matrix of {@code --sample}. */
    Input sample(Arena arena) {
        return SampleProblems.tall(arena);
    }

    /** The files that are read beside A. */
    List<Path> otherFiles(boolean sample) {
        return List.of();
    }

    /** Reads them, and returns A, which may have changed its type, and then the others. */
    List<Input> withOtherInputs(Input a, Arena arena) throws IOException {
        return List.of(a);
    }

    /** Describes what a call returns, or else the partial result that its exception carries, with that exception's message. */
    static <S, R> R attempt(Class<S> type, Supplier<S> call, BiFunction<S, @Nullable String, R> describe) {
        try {
            return describe.apply(call.get(), null);
        } catch (NumericalException e) {
            if (!e.hasReached()) {
                throw e;
            }
            return describe.apply(e.reached(type), e.getMessage());
        }
    }

    @Override
    public final Integer call() throws IOException {
        MatrixOptions options = matrixOptions;
        if ((options.file != null) == options.sample) {
            throw new IllegalArgumentException("give either a matrix file or --sample");
        }
        general.applyThreads();
        Computation computation = prepare(options.seed);
        List<Path> sources = Stream.concat(Stream.ofNullable(options.file), otherFiles(options.sample).stream())
                .toList();
        try (Arena arena = Arena.ofConfined();
                OutputFiles files = new OutputFiles(options.out, fileNames(), options.plot, sources)) {
            String backend = InfoCommand.backend();
            TimedResult timed = run(options, computation, arena);
            timed.result().write(files, Objects.toString(Path.of(timed.name()).getFileName(), timed.name()), arena);
            report(timed, backend, files.commit());
            String failure = timed.result().failure();
            return failure == null ? Main.DONE : Main.fail(general.err(), Main.NOT_REACHED, failure);
        }
    }

    /** Reads the input whole, and then computes. */
    TimedResult run(MatrixOptions options, Computation computation, Arena arena) throws IOException {
        Path file = options.file;
        List<Input> inputs = withOtherInputs(
                (file == null ? sample(arena) : Input.read(file, options.skipRows, arena)).in(options.precision, arena),
                arena);
        Map<String, List<String>> notes = new LinkedHashMap<>();
        inputs.forEach(input -> notes.put(input.name(), input.notes()));
        String name = inputs.getFirst().name();
        StoredMatrix a = inputs.getFirst().matrix();
        String storage = a instanceof SparseMatrix ? "sparse with " + a.storedEntries() + " entries" : "dense";
        long start = System.nanoTime();
        try (ProgressDisplay progress = new ProgressDisplay()) {
            Result result = computation.run(a, progress, arena);
            double seconds = (System.nanoTime() - start) / 1e9;
            return new TimedResult(result, name, about(name, a.rows(), a.columns(), a.type(), storage), notes, seconds);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
        }
    }

    static Report about(String name, int rows, int columns, ElementType type, String storage) {
        return new Report()
                .addLine("matrix", name + ": " + rows + "x" + columns + " " + type + ", " + storage)
                .add("rows", rows)
                .add("columns", columns)
                .add("type", type.toString());
    }

    private void report(TimedResult timed, String backend, List<String> written) {
        timed.notes()
                .forEach((name, notes) ->
                        notes.forEach(note -> general.err().println("randnla: " + Main.printable(name + ": " + note))));
        Report report = timed.about()
                .add(
                        "notes",
                        timed.notes().values().stream().flatMap(List::stream).toList());
        timed.result().describe(report);
        report.add("seconds", timed.seconds())
                .addLine("time", String.format(Locale.ROOT, "%.3f s on %s", timed.seconds(), backend))
                .add("files", written);
        if (!written.isEmpty()) {
            report.addLine("wrote", String.join(", ", written));
        }
        general.print(report);
    }
}
