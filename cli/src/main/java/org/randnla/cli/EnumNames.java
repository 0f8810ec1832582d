package org.randnla.cli;

import java.util.List;
import java.util.Locale;
import org.randnla.estimate.Interval;
import org.randnla.estimate.Trace;
import org.randnla.graph.SparseCholesky;
import org.randnla.lowrank.RandomizedId;
import org.randnla.solve.LeastSquares;
import org.randnla.solve.LinearSystem;
import picocli.CommandLine;

/** How the command spells the constants of an enum: in lower case, with hyphens. */
final class EnumNames {
    private EnumNames() {}

    static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Lets every option of these types take that spelling. */
    static void register(CommandLine line) {
        register(line, RandomizedId.Method.class);
        register(line, SparseCholesky.Method.class);
        register(line, SparseCholesky.Ordering.class);
        register(line, CompressCommand.Format.class);
        register(line, EigCommand.Method.class);
        register(line, Trace.Method.class);
        register(line, Interval.class);
        register(line, TraceCommand.Function.class);
        register(line, TraceCommand.ProbeName.class);
        register(line, KrrCommand.KernelName.class);
        register(line, LeastSquares.Method.class);
        register(line, LinearSystem.Method.class);
        register(line, LstsqCommand.EmbeddingName.class);
    }

    private static <E extends Enum<E>> void register(CommandLine line, Class<E> type) {
        List<E> constants = List.of(type.getEnumConstants());
        line.registerConverter(
                type,
                text -> constants.stream()
                        .filter(constant -> of(constant).equalsIgnoreCase(text))
                        .findFirst()
                        .orElseThrow(() -> new CommandLine.TypeConversionException("expected one of "
                                + constants.stream().map(EnumNames::of).toList() + " but was '" + text + "'")));
    }
}
