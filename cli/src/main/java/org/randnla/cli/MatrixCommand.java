package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.randnla.ProgressListener;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.cli.input.Input;
import org.randnla.cli.output.OutputFiles;
import org.randnla.cli.output.ProgressDisplay;
import picocli.CommandLine.Mixin;

/** The course of every command on a matrix: check the outputs, read, compute, write, report. */
abstract class MatrixCommand implements Callable<Integer> {
    @Mixin
    private final MatrixOptions options = new MatrixOptions();

    @Mixin
    private final GeneralOptions general = new GeneralOptions();

    /** An algorithm with its settings, which have been checked. */
    @FunctionalInterface
    interface Computation {
        Result run(StoredMatrix a, ProgressListener progress, Arena arena);
    }

    /** What a computation gives. */
    interface Result {
        void describe(Report report);

        void write(OutputFiles files, String subject, Arena arena) throws IOException;

        /** Why the result falls short of its tolerance, if it does. */
        default @Nullable String shortfall() {
            return null;
        }
    }

    /** The names of the files for {@code --out}. */
    abstract List<String> fileNames();

    /** Refuses bad settings, before anything is read. */
    abstract Computation prepare(long seed);

    @Override
    public final Integer call() throws IOException {
        Path file = options.file;
        if ((file != null) == options.sample) {
            throw new IllegalArgumentException("give either a matrix file or --sample");
        }
        general.applyThreads();
        Computation computation = prepare(options.seed);
        try (Arena arena = Arena.ofConfined();
                OutputFiles files = new OutputFiles(options.out, fileNames(), options.plot, file)) {
            String backend = InfoCommand.backend();
            Input input = (file == null ? Input.sample(arena) : Input.read(file, options.skipRows, arena))
                    .in(options.precision, arena);
            StoredMatrix a = input.matrix();

            long start = System.nanoTime();
            Result result;
            try (ProgressDisplay progress = new ProgressDisplay()) {
                result = computation.run(a, progress, arena);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(input.name() + ": " + e.getMessage(), e);
            }
            double seconds = (System.nanoTime() - start) / 1e9;

            result.write(files, input.shortName(), arena);
            List<String> written = files.commit();
            input.notes()
                    .forEach(note -> general.err().println("randnla: " + Main.printable(input.name() + ": " + note)));
            Report report = about(input);
            result.describe(report);
            report.add("seconds", seconds)
                    .say("time", String.format(Locale.ROOT, "%.3f s on %s", seconds, backend))
                    .add("files", written);
            if (!written.isEmpty()) {
                report.say("wrote", String.join(", ", written));
            }
            general.print(report);
            String shortfall = result.shortfall();
            return shortfall == null ? Main.DONE : Main.fail(general.err(), Main.NOT_REACHED, shortfall);
        }
    }

    private static Report about(Input input) {
        StoredMatrix a = input.matrix();
        String storage = a instanceof SparseMatrix ? "sparse with " + a.storedEntries() + " entries" : "dense";
        return new Report()
                .say("matrix", input.name() + ": " + a.rows() + "x" + a.columns() + " " + a.type() + ", " + storage)
                .add("rows", a.rows())
                .add("columns", a.columns())
                .add("type", a.type().toString())
                .add("notes", input.notes());
    }
}
