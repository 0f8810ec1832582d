package org.randnla.solve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.support.krylov.ScaledResidual;
import org.randnla.support.operator.RowScales;

/** The matrix of a square system, checked, with the norms that its solutions are judged by. */
final class SquareMatrix {
    final StoredMatrix entries;
    final double norm;
    final double[] rowNorms;

    SquareMatrix(StoredMatrix a) {
        Checks.square("the matrix", a.rows(), a.columns());
        entries = a;
        norm = Finite.normWithHeadroom("the matrix", a);
        rowNorms = Columns.norms(a.transpose());
    }

    /** As {@link SystemSolution#backwardError}. */
    double backwardError(Solution solution, Matrix b) {
        double[] solutionNorms = Columns.norms(solution.x());
        double plain = normwise(solution.residualNorms(), norm, solutionNorms, Columns.norms(b));
        if (RowScales.areUniform(rowNorms)) {
            return plain;
        }
        try (Scratch scratch = Scratch.open()) {
            Matrix r = entries.times(solution.x(), scratch);
            Blas.add(1, b, -1, r);
            double[] weights = RowScales.weights(rowNorms);
            double scaledNorm = Math.sqrt(
                    (double) Arrays.stream(rowNorms).filter(size -> size > 0).count());
            return Math.max(
                    plain,
                    normwise(
                            ScaledResidual.norms(weights, r),
                            scaledNorm,
                            solutionNorms,
                            ScaledResidual.norms(weights, b)));
        }
    }

    private static double normwise(double[] residuals, double normOfA, double[] solutionNorms, double[] rhsNorms) {
        return IntStream.range(0, residuals.length)
                .mapToDouble(j -> residuals[j] == 0 ? 0 : residuals[j] / (normOfA * solutionNorms[j] + rhsNorms[j]))
                .max()
                .orElse(0);
    }
}
