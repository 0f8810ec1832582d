package org.randnla.cli;

import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.randnla.Threads;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command. */
final class GeneralOptions {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--threads", paramLabel = "N", description = "Threads to use (default: all processors).")
    private @Nullable Integer threads;

    @Option(names = "--json", description = "Print one JSON object in place of the summary.")
    private boolean json;

    void applyThreads() {
        if (threads != null) {
            Threads.set(threads);
        }
    }

    void print(Report report) {
        Objects.requireNonNull(command).commandLine().getOut().print(json ? report.json() : report.summary());
    }

    PrintWriter err() {
        return Objects.requireNonNull(command).commandLine().getErr();
    }
}
