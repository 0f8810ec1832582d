package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.factor.RankRevealing;
import picocli.CommandLine.Mixin;

/** What {@code qr} and {@code utv} share: the rank or tolerance, and the description of a rank-revealing factorization. */
abstract class FactorCommand extends MatrixCommand {
    @Mixin
    private final RankTargetOptions target = new RankTargetOptions();

    /** Writes a factorization's files. */
    @FunctionalInterface
    interface FactorWriter {
        void write(OutputFiles files, Arena arena) throws IOException;
    }

    final boolean stopsEarly() {
        return target.isGiven();
    }

    /** The settings for the rank or the tolerance that was given, or else those for a complete factorization. */
    final <S> S settings(S complete, IntFunction<S> toRank, DoubleFunction<S> toTolerance) {
        return target.isGiven() ? target.choose(toRank, toTolerance) : complete;
    }

    record FactorResult(RankRevealing result, String method, String triangleName, FactorWriter factors)
            implements Result {
        @Override
        public void describe(Report report) {
            boolean isLowerBound =
                    result.rank() == result.steps() && result.steps() < Math.min(result.rows(), result.columns());
            report.add("method", "method", method)
                    .add("steps", "steps", result.steps())
                    .add("rank", result.rank())
                    .addLine(
                            "numerical rank",
                            result.rank() + (isLowerBound ? " or more, since the work stopped early" : ""))
                    .add("diagonal", result.diagonal())
                    .addLine("|diagonal|", Report.abridged(result.diagonal(), 6))
                    .add("relativeError", result.relativeError())
                    .addLine(
                            "relative error",
                            Report.number(result.relativeError(), 4) + " (Frobenius, apart from rounding)");
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            factors.write(files, arena);
            files.plot(new DecayPlot(
                    "Diagonal of " + triangleName + " for " + inputName,
                    "magnitude",
                    DecayPlot.Axis.INDEX,
                    result.diagonal()));
        }
    }
}
