package org.randnla.cli;

import java.util.List;
import org.randnla.factor.PowerUrv;
import org.randnla.factor.RandomizedUtv;
import org.randnla.factor.Utv;
import org.randnla.io.Npy;
import org.randnla.support.operator.Operators;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla utv}. */
@Command(
        name = "utv",
        description = {
            "Factor as U T V*, with nearly the singular values on T's diagonal.",
            "--out gets u.npy, t.npy and v.npy."
        },
        sortOptions = false)
final class UtvCommand extends FactorCommand {
    enum Method {
        RANDUTV,
        POWERURV
    }

    @Option(names = "--method", paramLabel = "NAME", description = "randutv (the default) or powerurv.")
    private Method method = Method.RANDUTV;

    @Option(
            names = "--power-steps",
            paramLabel = "Q",
            description = "Steps of power iteration; more are more accurate (default: 2).")
    private int powerSteps = 2;

    @Override
    List<String> fileNames() {
        return List.of("u.npy", "t.npy", "v.npy");
    }

    @Override
    Computation prepare(long seed) {
        if (method == Method.POWERURV) {
            if (stopsEarly()) {
                throw new IllegalArgumentException("powerurv cannot stop early; drop --rank and --tol, or use randutv");
            }
            PowerUrv settings = PowerUrv.powerSteps(powerSteps).seed(seed);
            return (a, progress, arena) ->
                    result(settings.progress(progress).compute(Operators.entriesOf(a, arena), arena));
        }
        RandomizedUtv settings = settings(RandomizedUtv.complete(), RandomizedUtv::rank, RandomizedUtv::tolerance)
                .powerSteps(powerSteps)
                .seed(seed);
        return (a, progress, arena) ->
                result(settings.progress(progress).compute(Operators.entriesOf(a, arena), arena));
    }

    private Result result(Utv utv) {
        return new FactorResult(utv, EnumNames.of(method), "T", (files, _) -> {
            files.write("u.npy", path -> Npy.write(path, utv.u()));
            files.write("t.npy", path -> Npy.write(path, utv.t()));
            files.write("v.npy", path -> Npy.write(path, utv.v()));
        });
    }
}
