package org.randnla.cli;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.hierarchical.HierarchicalFactorization;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Product;
import org.randnla.support.operator.TwoSidedScaling;

/**
 * The solution and the determinant of a compressed matrix H, measured against A itself.
 *
 * @param error the largest ‖H⁻¹r‖/‖x‖ among the columns, which estimates the relative error of x
 * @param logDeterminantError an estimate of the absolute error of the log-determinant
 */
record DirectSolution(
        Matrix x, double relativeResidual, double error, double logDeterminant, double logDeterminantError) {
    /** A relative error that leaves no correct digit. */
    static final double MAX_ERROR = 0.1;

    private static final int PROBES = 16;

    static DirectSolution of(StoredMatrix a, Matrix b, HierarchicalFactorization factors, long seed, Arena arena) {
        Matrix x = factors.solve(b, arena);
        try (Scratch scratch = Scratch.open()) {
            Matrix residual = a.times(x, scratch);
            Blas.add(-1, b, 1, residual);
            double[] norms = Columns.norms(x);
            double[] errors = Columns.norms(factors.inverse().times(residual, scratch));
            return new DirectSolution(
                    x,
                    b.frobeniusNorm() == 0 ? 0 : residual.frobeniusNorm() / b.frobeniusNorm(),
                    IntStream.range(0, norms.length)
                            .mapToDouble(j -> errors[j] == 0 ? 0 : errors[j] / norms[j])
                            .max()
                            .orElse(0),
                    factors.logDeterminant(),
                    logDeterminantError(a, factors.inverse(), RunContext.DEFAULT.withSeed(seed)));
        }
    }

    /** With H⁻¹A = I + F, the error is tr F − tr F²/2 + …, whose terms are estimated from Gaussian probes (§4.2). */
    private static double logDeterminantError(StoredMatrix a, LinearOperator inverse, RunContext context) {
        LinearOperator quotient = TwoSidedScaling.of(a, context).inScaledUnknowns(new Product(List.of(inverse, a)));
        try (Scratch scratch = Scratch.open()) {
            Matrix g = context.stream("determinant probes").gaussian(a.type(), a.rows(), PROBES, scratch);
            Matrix image = quotient.times(g, scratch);
            Blas.add(-1, g, 1, image);
            double trace = Arrays.stream(Columns.dots(g, image)).sum() / PROBES;
            double norm = image.frobeniusNorm() / Math.sqrt(PROBES);
            double twoDeviations = 2 * norm * Math.sqrt(2.0 / PROBES);
            return Math.abs(trace) + twoDeviations + norm * norm / 2;
        }
    }

    void describe(Report report) {
        report.add("relativeResidual", relativeResidual)
                .addLine("residual", Report.number(relativeResidual, 3) + " (relative, against the input)")
                .add("solutionError", error)
                .addLine("error of x", Report.number(error, 2) + " (relative, estimated)")
                .add("logDeterminant", logDeterminant)
                .add("logDeterminantError", logDeterminantError)
                .addLine(
                        "log |det|",
                        Report.number(logDeterminant, 9) + " (to within about " + Report.number(logDeterminantError, 2)
                                + ")");
    }

    /** Why x is no solution, or null if it is one. */
    @Nullable
    String failure() {
        return error <= MAX_ERROR
                ? null
                : "the estimated relative error of x is " + Report.number(error, 2) + ", above the limit of "
                        + MAX_ERROR + "; give a smaller --tol or a higher --rank"
                        + (x.type().isSingle() ? ", with --precision double" : "");
    }
}
