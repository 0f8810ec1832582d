package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.NotPositiveDefiniteException;
import org.randnla.cli.input.Input;
import org.randnla.cli.input.SampleProblems;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.io.Npy;
import org.randnla.lowrank.Eigendecomposition;
import org.randnla.lowrank.Nystrom;
import org.randnla.lowrank.RandomizedEigen;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla eig}. */
@Command(
        name = "eig",
        description = {
            "Find the leading eigenvalues and vectors of a positive semidefinite matrix, by Nystrom's method.",
            "--out gets u.npy and lambda.npy, with A close to U diag(lambda) U*."
        },
        sortOptions = false)
final class EigCommand extends MatrixCommand {
    @Option(names = "--rank", paramLabel = "K", required = true, description = "How many eigenvalues to find.")
    private int rank;

    @Option(
            names = "--power-steps",
            paramLabel = "Q",
            description = "Steps of power iteration; more are more accurate (default: 2).")
    private @Nullable Integer powerSteps;

    @Option(
            names = "--indefinite",
            description = "Take any Hermitian matrix, and iterate until the eigenvalues of largest magnitude converge.")
    private boolean indefinite;

    @Override
    List<String> fileNames() {
        return List.of("u.npy", "lambda.npy");
    }

    @Override
    Input sample(Arena arena) {
        return SampleProblems.positiveDefinite(arena);
    }

    @Override
    Computation prepare(long seed) {
        if (indefinite) {
            if (powerSteps != null) {
                throw new IllegalArgumentException("--power-steps cannot go with --indefinite");
            }
            RandomizedEigen settings = RandomizedEigen.rank(rank).seed(seed);
            return (a, progress, arena) -> attempt(
                    Eigendecomposition.class, () -> settings.progress(progress).compute(a, arena), EigResult::new);
        }
        Nystrom plain = Nystrom.rank(rank).seed(seed);
        Nystrom settings = powerSteps == null ? plain : plain.powerSteps(powerSteps);
        return (a, progress, arena) -> {
            try {
                return new EigResult(settings.progress(progress).compute(a, arena), null);
            } catch (NotPositiveDefiniteException e) {
                throw new IllegalArgumentException(e.getMessage() + "; use --indefinite", e);
            }
        };
    }

    private record EigResult(
            Eigendecomposition eig, @Nullable String failure) implements Result {
        @Override
        public void describe(Report report) {
            report.add("rank", "rank", eig.rank())
                    .addValues("eigenvalues", "eigenvalues", eig.eigenvalues(), eig.type())
                    .addError(eig.relativeError());
        }

        @Override
        public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
            files.write("u.npy", path -> Npy.write(path, eig.u()));
            files.writeValues("lambda.npy", eig.eigenvalues(), eig.type(), arena);
            files.plot(new DecayPlot(
                    "Eigenvalues of " + inputName,
                    "magnitude",
                    DecayPlot.Axis.INDEX,
                    Arrays.stream(eig.eigenvalues()).map(Math::abs).toArray()));
        }
    }
}
