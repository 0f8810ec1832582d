package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT32;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.NativeMemory;
import org.randnla.internal.Scratch;
import org.randnla.internal.SlabAllocator;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Entrywise;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * K held in memory, with a Cholesky factorization of K + τnI as a preconditioner. Where the condition number allows, the
 * factor is in float32, which halves its time, and a few steps of conjugate gradients restore the digits.
 */
record DenseRidgeSystem(LinearOperator k, LinearOperator inverse) {
    /** Past this, n³/3 operations cost more than some forty products that evaluate K afresh. */
    private static final int MAX_POINTS = 30_000;

    /** It may take this fraction of the available memory. */
    private static final double MEMORY_FRACTION = 1.0 / 3;

    /** The limit on ε times the bound of the condition number, for a factor in float32. */
    private static final double SINGLE_LIMIT = 0.25;

    /** Below this order a second step of conjugate gradients costs more than float32 saves. */
    private static final int SINGLE_FROM = 1000;

    /**
     * Added to every entry of the scaled matrix, as a multiple of the factor's ε. Far below the ridge, it keeps the fill from
     * decaying into subnormal numbers, which some processors handle a hundred times more slowly.
     */
    private static final double FLOOR = 0x1p-10;

    private static final int PANEL = 512;

    /** A caller's formula is left out, since one triangle would not show that it is not symmetric. */
    static boolean fits(RidgeProblem problem) {
        double n = problem.points().size();
        return n <= MAX_POINTS
                && !(problem.points() instanceof CallbackPoints)
                && NativeMemory.isAvailable(1.5 * n * n * problem.y().type().bytes() / MEMORY_FRACTION);
    }

    /** {@code scales} are the roots of the system's diagonal. There is no result if the factorization breaks down. */
    static Optional<DenseRidgeSystem> tryFactor(
            RidgeProblem problem, double[] scales, RunContext context, Arena arena) {
        Points points = problem.points();
        int n = points.size();
        List<Matrix> panels = new ArrayList<>();
        Arena slabs = n > PANEL ? new SlabAllocator(arena) : arena;
        for (int first = 0; first < n; first += PANEL) {
            context.advance(0.2 * first / n);
            int end = Math.min(n, first + PANEL);
            panels.add(TiledEvaluation.block(points.range(0, end), points.range(first, end - first), slabs));
        }
        boolean single = n >= SINGLE_FROM && problem.condition() * FLOAT32.epsilon() <= SINGLE_LIMIT;
        double[] inverseScales = Columns.reciprocals(scales);
        Matrix r = scaledUpperTriangle(panels, inverseScales, single ? FLOAT32 : points.type(), arena);
        if (!Lapack.tryCholeskyInPlace(r)) {
            return Optional.empty();
        }
        return Optional.of(new DenseRidgeSystem(
                Operators.hermitian(points.type(), n, (x, y) -> multiply(panels, x, y)),
                Operators.hermitian(points.type(), n, (x, y) -> solve(r, inverseScales, x, y))));
    }

    /** D⁻¹(K + τnI)D⁻¹, whose diagonal is 1. */
    private static Matrix scaledUpperTriangle(
            List<Matrix> panels, double[] inverseScales, ElementType type, Arena arena) {
        Matrix r = Matrix.zeros(type, inverseScales.length, /* columns= */ inverseScales.length, arena);
        double floor = FLOOR * type.epsilon();
        try (Scratch scratch = Scratch.open()) {
            Matrix buffer = Matrix.zeros(
                    panels.getFirst().type(), r.rows(), panels.getFirst().columns(), scratch);
            for (Matrix panel : panels) {
                int first = panel.rows() - panel.columns();
                Matrix scaled = buffer.block(0, 0, panel.rows(), panel.columns());
                scaled.copyFrom(panel);
                ColumnChunks.mapInParallel(scaled, (values, count, row, column) -> {
                    double scale = inverseScales[first + column];
                    for (int i = 0; i < count; i++) {
                        values[i] = values[i] * scale * inverseScales[row + i] + floor;
                    }
                });
                Entrywise.combine(
                        1, Dense.entries(scaled), 0, Dense.entries(r.block(0, first, panel.rows(), panel.columns())));
            }
        }
        for (int i = 0; i < r.rows(); i++) {
            r.set(i, i, 1);
        }
        return r;
    }

    /** Each panel holds some columns of K, down to the end of their diagonal block. */
    private static void multiply(List<Matrix> panels, Matrix x, Matrix y) {
        y.clear();
        for (Matrix panel : panels) {
            int first = panel.rows() - panel.columns();
            Blas.gemm(1, panel, x.rowBlock(first, panel.columns()), 1, y.rowBlock(0, panel.rows()));
            Blas.gemm(
                    1, panel.rowBlock(0, first).adjoint(), x.rowBlock(0, first), 1, y.rowBlock(first, panel.columns()));
        }
    }

    /** Each column is brought to a norm near 1, so that it is in the range of the factor's type. */
    private static void solve(Matrix r, double[] inverseScales, Matrix x, Matrix y) {
        try (Scratch scratch = Scratch.open()) {
            y.copyFrom(x);
            Dense.scaleRows(inverseScales, y);
            double[] factors = Columns.powerOfTwoScale(Columns.norms(y));
            Columns.scale(factors, y);
            Matrix z = y.convert(r.type(), scratch);
            RidgeProblem.solveInPlace(r, z);
            Entrywise.combine(1, Dense.entries(z), 0, Dense.entries(y));
            Columns.scale(Columns.reciprocals(factors), y);
            Dense.scaleRows(inverseScales, y);
        }
    }
}
