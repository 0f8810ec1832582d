package org.randnla.kernel;

import java.lang.foreign.Arena;
import java.util.function.BiConsumer;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;

/**
 * Functions x ↦ basis(x)·W + offset, evaluated in batches.
 *
 * @param type that of the caller's points and results; W may be more precise
 * @param basis overwrites its second argument with basis(x)·W for a batch of points
 */
record BasisExpansion(ElementType type, int inputs, Matrix offset, int batch, BiConsumer<Matrix, Matrix> basis) {
    private static final int BATCH_ENTRIES = 1 << 23;

    /** How many points go in a batch, if each has this many features. */
    static int batchFor(int features) {
        return Math.clamp(BATCH_ENTRIES / Math.max(1, features), 256, 16_384);
    }

    /** In the basis functions k(x, c), one for each centre c. */
    static BasisExpansion ofKernel(ElementType type, Points centres, Matrix weights, Matrix offset) {
        return new BasisExpansion(type, centres.inputs(), offset, batchFor(centres.inputs()), (points, out) -> {
            try (Scratch scratch = Scratch.open()) {
                TiledEvaluation.multiply(centres.prepareNew(points, scratch), centres, weights, out);
            }
        });
    }

    static BasisExpansion ofFeatures(FeatureMap map, Matrix weights, Matrix offset) {
        return new BasisExpansion(map.type(), map.inputs(), offset, batchFor(map.features()), (points, out) -> {
            try (Scratch scratch = Scratch.open()) {
                map.transform(points, scratch).apply(weights, out);
            }
        });
    }

    /** The message for results that a type cannot hold. */
    static String overflow(String what, ElementType type) {
        return "the " + what + " at these points overflow " + type + ", whose limit is "
                + (type.isSingle() ? "3.4e38; use double precision, or " : "1.8e308; ") + "scale the data down";
    }

    Matrix at(Matrix points, Arena arena) {
        Points.checkNew(points, type, inputs);
        Matrix values = Matrix.zeros(type, points.rows(), offset.columns(), arena);
        for (long first = 0; first < points.rows(); first += batch) {
            Checks.notInterrupted();
            try (Scratch scratch = Scratch.open()) {
                int count = (int) Math.min(batch, points.rows() - first);
                Matrix out = Matrix.zeros(offset.type(), count, offset.columns(), scratch);
                basis.accept(points.rowBlock((int) first, count), out);
                Blas.gemm(1, Dense.ones(offset.type(), count, scratch), offset, 1, out);
                values.rowBlock((int) first, count).copyFrom(out.convert(type, scratch));
            }
        }
        if (!Double.isFinite(values.frobeniusNorm())) {
            throw new NumericalException(overflow("values", type));
        }
        return values;
    }
}
