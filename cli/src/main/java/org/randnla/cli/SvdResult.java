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
import org.randnla.support.error.ErrorEstimate;
import org.randnla.support.error.ValueErrors;
import org.randnla.support.operator.Centring;

/**
 * The result of {@code randnla svd}.
 *
 * @param mean the row that was subtracted, if any
 * @param scaled the analysis whose scales the columns were divided by, if any
 * @param singleView whether the matrix was read only once
 */
record SvdResult(
        Svd svd,
        @Nullable Matrix mean,
        @Nullable Pca scaled,
        boolean singleView,
        @Nullable String failure) implements MatrixCommand.Result {
    SvdResult(Svd svd, @Nullable String failure) {
        this(svd, null, null, false, failure);
    }

    @Override
    public void describe(Report report) {
        double[] values = svd.singularValues();
        report.add("rank", "rank", svd.rank()).addValues("singularValues", "singular values", values, svd.type());
        double[] variances = Centring.variances(values, svd.rows());
        if (mean != null && Arrays.stream(variances).allMatch(Double::isFinite)) {
            report.addValues("variances", "variances", variances, svd.type());
        }
        report.add("reliableValues", svd.reliableValues());
        if (svd.reliableValues() < svd.rank()) {
            report.add("warning", "warning", warning(values));
        }
        double error = svd.relativeError();
        boolean estimated =
                singleView || !ErrorEstimate.followsFromNorm(error, svd.type().epsilon());
        report.addError(error, error > 0 && estimated).add("passes", "passes", svd.passes());
    }

    /** Which values are not reliable, why, and what to try. */
    private String warning(double[] values) {
        int reliable = svd.reliableValues();
        String which = reliable == 0 ? "the singular values" : "the singular values after the first " + reliable;
        String why;
        // PCA always converges or fails, and its rounding errors also grow with the means.
        boolean convergedPca = mean != null && !singleView && failure == null;
        if (convergedPca
                || reliable
                        == ValueErrors.aboveRounding(
                                values, values[0], svd.type().epsilon())) {
            why = "they are at the level of rounding in " + svd.type() + ", and may be zero"
                    + (svd.type().isSingle() ? "; try --precision double" : "");
        } else if (singleView) {
            why = "the sketch is too small to resolve them; give it more --memory, or leave out --single-pass";
        } else {
            why = "they have not converged; use --rank alone, without --passes, --max-passes or --accuracy";
        }
        return which + " may be off by 10% or more: " + why;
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
