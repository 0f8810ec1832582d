package org.randnla.kernel;

import static org.randnla.Triangle.UPPER;

import java.lang.foreign.Arena;
import java.util.function.ObjIntConsumer;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.support.RunContext;

/** Chosen points S, with the Cholesky factor R*R of their kernel matrix. Their features are z(x) = k(x, S)·R⁻¹. */
record Landmarks(Points points, Matrix r) implements FeatureMap {
    @Override
    public ElementType type() {
        return points.type();
    }

    @Override
    public int inputs() {
        return points.inputs();
    }

    @Override
    public int features() {
        return points.size();
    }

    @Override
    public Matrix transform(Matrix given, Arena arena) {
        Points.checkNew(given, type(), inputs());
        Matrix z = Matrix.zeros(type(), given.rows(), features(), arena);
        try (Scratch scratch = Scratch.open()) {
            TiledEvaluation.fill(points.prepareNew(given, scratch), points, z);
            Dense.divideByUpper(z, r);
        }
        return z;
    }

    /** Passes the features of many points to the action in batches, each with the index of its first point. */
    void forEachBatch(Points others, RunContext context, ObjIntConsumer<Matrix> action) {
        int batch = Math.min(others.size(), BasisExpansion.batchFor(features()));
        try (Scratch scratch = Scratch.open()) {
            Matrix workspace = Matrix.zeros(type(), batch, features(), scratch);
            for (long first = 0; first < others.size(); first += batch) {
                context.advance((double) first / others.size());
                Matrix z = workspace.rowBlock(0, (int) Math.min(batch, others.size() - first));
                TiledEvaluation.fill(others.range((int) first, z.rows()), points, z);
                Dense.divideByUpper(z, r);
                action.accept(z, (int) first);
            }
        }
    }

    /** Overwrites weights w on the features with the equivalent coefficients R⁻¹w on the kernel values k(x, S). */
    void toCoefficients(Matrix weights) {
        Blas.solveTriangularInPlace(UPPER, r, weights);
    }
}
