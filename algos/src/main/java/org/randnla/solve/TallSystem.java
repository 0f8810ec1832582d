package org.randnla.solve;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.matrix.LeastSquaresGradient;
import org.randnla.internal.matrix.Selection;
import org.randnla.sketch.Embedding;
import org.randnla.support.RunContext;
import org.randnla.support.leastsquares.FactoredSketch;
import org.randnla.support.operator.Operators;

/**
 * The tall matrix [T; δI] behind a least-squares problem. T is A, or A* if A is wide, and δ² is the ridge.
 *
 * @param damping δ
 */
record TallSystem(LinearOperator t, double damping) {
    int ridgeRows() {
        return FactoredSketch.ridgeRows(t.columns(), damping);
    }

    /** T*T + δ², for blocks like {@code workspace}, which has T's rows. */
    LinearOperator normalEquations(Matrix workspace) {
        return Operators.hermitian(t.type(), t.columns(), (x, image) -> {
            workspace.clear();
            LeastSquaresGradient.compute(t, x, workspace, image);
            Blas.add(damping * damping, x, -1, image);
        });
    }

    /** Factors the sketch of the system, or without an embedding the system itself. */
    FactoredSketch factor(@Nullable Embedding embedding, RunContext context, Arena arena) {
        int rows = embedding == null ? t.rows() : embedding.rows();
        Consumer<Matrix> fill = embedding == null
                ? sketch -> Selection.columnsInto(t, sketch)
                : sketch -> embedding.sketchInto(t, sketch);
        return new FactoredSketch(t.type(), rows, t.columns(), fill, damping, context, arena);
    }
}
