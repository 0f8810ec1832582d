package org.randnla.sketch;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.DiscreteDistribution;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SeededMap;

/** Independent draws of coordinates (§9.6). The row for coordinate i is δᵢ/√(d·pᵢ), which makes it isotropic. */
final class CoordinateSampling extends SeededMap implements Embedding {
    /** Absent for the uniform distribution. */
    private final @Nullable DiscreteDistribution distribution;

    CoordinateSampling(
            ElementType type, int rows, int columns, @Nullable DiscreteDistribution distribution, long seed) {
        super("coordinate sampling", type, rows, Checks.atLeast("columns", columns, 1), seed);
        if (distribution != null && distribution.size() != columns) {
            throw new IllegalArgumentException(
                    "there are " + distribution.size() + " weights, but " + columns + " coordinates to sample from");
        }
        this.distribution = distribution;
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        sample(x, y);
    }

    @Override
    public void sketchInto(LinearOperator a, Matrix sketch) {
        if (a instanceof SparseMatrix sparse && OperatorSketch.fits(this, a, sketch)) {
            sample(sparse, sketch);
        } else {
            Embedding.super.sketchInto(a, sketch);
        }
    }

    private void sample(StoredMatrix a, Matrix sketch) {
        int[] indices = indices();
        Selection.gather(a, indices, sketch);
        Dense.scaleRows(scales(indices), sketch);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        int[] indices = indices();
        try (Scratch scratch = Scratch.open()) {
            Matrix scaled = x.toDense(scratch);
            Dense.scaleRows(scales(indices), scaled);
            y.clear();
            Selection.scatter(scaled, indices, y);
        }
    }

    private int[] indices() {
        if (distribution != null) {
            return distribution.draw(stream, rows());
        }
        RandomStream.Cursor words = stream.cursor();
        return IntStream.range(0, rows()).map(_ -> words.below(columns())).toArray();
    }

    private double[] scales(int[] indices) {
        return Arrays.stream(indices)
                .mapToDouble(i -> distribution == null ? 1.0 / columns() : distribution.probability(i))
                .map(probability -> 1 / Math.sqrt(rows() * probability))
                .toArray();
    }
}
