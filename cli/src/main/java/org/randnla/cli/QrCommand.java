package org.randnla.cli;

import java.util.List;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.io.Npy;
import org.randnla.support.operator.Operators;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code randnla qr}. */
@Command(
        name = "qr",
        description = {
            "Factor by column-pivoted QR, and find the rank.",
            "--out gets q.npy, r.npy and pivots.npy, with A[:, pivots] = Q R."
        },
        sortOptions = false)
final class QrCommand extends FactorCommand {
    @Option(names = "--method", paramLabel = "NAME", description = "automatic (the default), hqrrp, cqrrpt or lapack.")
    private PivotedQr.Method method = PivotedQr.Method.AUTOMATIC;

    @Override
    List<String> fileNames() {
        return List.of("q.npy", "r.npy", "pivots.npy");
    }

    @Override
    Computation prepare(long seed) {
        PivotedQr settings = settings(PivotedQr.complete(), PivotedQr::rank, PivotedQr::tolerance)
                .method(method)
                .seed(seed);
        return (a, progress, arena) -> {
            Qr qr = settings.progress(progress).compute(Operators.entriesOf(a, arena), arena);
            return new FactorResult(qr, EnumNames.of(qr.method()), "R", (files, workspace) -> {
                files.write("q.npy", path -> Npy.write(path, qr.formQ(workspace)));
                files.write("r.npy", path -> Npy.write(path, qr.formR(workspace)));
                files.write("pivots.npy", path -> Npy.writeVector(path, qr.pivots()));
            });
        };
    }
}
