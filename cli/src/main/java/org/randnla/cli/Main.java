package org.randnla.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import org.randnla.NumericalException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code randnla} command: parses, dispatches, and turns every failure into one line and an exit status. */
@Command(
        name = "randnla",
        description = "Randomized numerical linear algebra on matrix files.",
        mixinStandardHelpOptions = true,
        versionProvider = InfoCommand.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        subcommands = {
            SvdCommand.class,
            EigCommand.class,
            IdCommand.class,
            QrCommand.class,
            UtvCommand.class,
            LstsqCommand.class,
            SolveCommand.class,
            TraceCommand.class,
            LaplacianCommand.class,
            CompressCommand.class,
            KrrCommand.class,
            InfoCommand.class
        },
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:done",
            "1:the program or its libraries failed",
            "2:bad usage or input",
            "3:tolerance not reached"
        })
public final class Main {
    static final int DONE = 0;
    static final int INTERNAL_ERROR = 1;
    static final int BAD_INPUT = 2;
    static final int NOT_REACHED = 3;

    private Main() {}

    /** Runs the command and exits with its status. */
    public static void main(String[] args) {
        loadVectorModule();
        System.exit(run(
                new PrintWriter(System.out, false, System.out.charset()),
                new PrintWriter(System.err, true, System.err.charset()),
                args));
    }

    static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = new CommandLine(new Main())
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((e, _) -> fail(
                        err,
                        BAD_INPUT,
                        e.getMessage() + " (see "
                                + e.getCommandLine().getCommandSpec().qualifiedName() + " --help)"))
                .setExecutionExceptionHandler((e, _, _) -> fail(err, e));
        EnumNames.register(line);
        int status;
        try {
            status = line.execute(args);
        } catch (OutOfMemoryError | InternalError | LinkageError e) {
            status = fail(err, e);
        }
        return out.checkError() ? fail(err, INTERNAL_ERROR, "cannot write to standard output") : status;
    }

    private static int fail(PrintWriter err, Throwable failure) {
        String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        return switch (failure) {
            case UncheckedIOException e -> fail(err, Objects.requireNonNull(e.getCause()));
            case FileSystemException e when e.getReason() == null -> fail(err, BAD_INPUT, message + ": " + reason(e));
            case IOException _, IllegalArgumentException _ -> fail(err, BAD_INPUT, message);
            case OutOfMemoryError _ -> fail(err, BAD_INPUT, "out of memory: " + message);
            case NumericalException _ -> fail(err, NOT_REACHED, message);
            case IllegalStateException _ -> fail(err, INTERNAL_ERROR, message);
            default -> fail(err, INTERNAL_ERROR, failure.toString());
        };
    }

    private static String reason(FileSystemException e) {
        return switch (e) {
            case NoSuchFileException _ -> "no such file";
            case AccessDeniedException _ -> "permission denied";
            case FileAlreadyExistsException _ -> "exists and is not a folder";
            default -> "cannot be used";
        };
    }

    static int fail(PrintWriter err, int status, String message) {
        err.println("randnla: " + printable(message));
        err.flush();
        return status;
    }

    /** File names and contents must not break a line or send control sequences to the terminal. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }

    /** With {@code --add-modules} the JVM prints a warning that no flag turns off, so the module is loaded late. */
    private static void loadVectorModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, "jdk.incubator.vector");
        } catch (ReflectiveOperationException notStartedByTheLauncher) {
            // The kernels say so themselves if the module is then absent.
        }
    }
}
