package org.randnla.cli;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.randnla.Matrix;
import org.randnla.cli.output.DecayPlot;
import org.randnla.cli.output.OutputFiles;
import org.randnla.io.Npy;
import org.randnla.lowrank.Pca;
import org.randnla.lowrank.Svd;
import org.randnla.support.operator.Centring;

/**
 * The result of {@code randnla svd}.
 *
 * @param mean the row that was subtracted, if any
 * @param scaled the analysis whose scales the columns were divided by, if any
 */
record SvdResult(
        Svd svd,
        @Nullable Matrix mean,
        @Nullable Pca scaled,
        @Nullable String failure) implements MatrixCommand.Result {
    SvdResult(Svd svd, @Nullable String failure) {
        this(svd, null, null, failure);
    }

    @Override
    public void describe(Report report) {
        double[] values = svd.singularValues();
        report.add("rank", "rank", svd.rank()).addValues("singularValues", "singular values", values, svd.type());
        double[] variances = Centring.variances(values, svd.rows());
        if (mean != null && Arrays.stream(variances).allMatch(Double::isFinite)) {
            report.addValues("variances", "variances", variances, svd.type());
        }
        report.addError(svd.relativeError()).add("passes", "passes", svd.passes());
    }

    @Override
    public void write(OutputFiles files, String inputName, Arena arena) throws IOException {
        files.write("u.npy", path -> Npy.write(path, svd.u()));
        files.writeValues("s.npy", svd.singularValues(), svd.type(), arena);
        files.write("v.npy", path -> Npy.write(path, svd.v()));
        if (mean != null) {
            Matrix column = mean.transpose();
            files.write("mean.npy", path -> Npy.writeVector(path, column));
        }
        if (scaled != null) {
            files.writeValues("scale.npy", scaled.scales(), svd.type(), arena);
        }
        files.plot(new DecayPlot(
                "Singular values of " + inputName, "singular value", DecayPlot.Axis.INDEX, svd.singularValues()));
    }
}
