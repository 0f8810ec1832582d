package org.randnla.sketch;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.SparseMatrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.random.SeededMap;
import org.randnla.internal.random.SignMatrix;

/** The sparse sign embedding (§9.2), scaled by 1/√ζ so that it is isotropic. */
final class SparseSignEmbedding extends SeededMap implements Embedding {
    private final int nonzeros;

    SparseSignEmbedding(ElementType type, int rows, int columns, int nonzeros, long seed) {
        super("sparse sign embedding", type, Checks.between("rows", rows, 1, SignMatrix.MAX_ROWS), columns, seed);
        this.nonzeros = Math.min(nonzeros, rows);
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        withSigns(s -> s.apply(x, y));
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        withSigns(s -> s.applyAdjoint(x, y));
    }

    @Override
    public void sketchInto(LinearOperator a, Matrix sketch) {
        if (a instanceof SparseMatrix sparse && OperatorSketch.fits(this, a, sketch)) {
            withSigns(s -> s.sketch(sparse, sketch));
        } else {
            Embedding.super.sketchInto(a, sketch);
        }
    }

    @Override
    public Matrix toDense(Arena arena) {
        Matrix dense = Matrix.zeros(type(), columns(), rows(), arena).adjoint();
        withSigns(s -> s.writeTo(dense));
        return dense;
    }

    private void withSigns(Consumer<SignMatrix> action) {
        try (Scratch scratch = Scratch.open()) {
            action.accept(SignMatrix.draw(stream, type(), rows(), j -> j, columns(), nonzeros, scratch));
        }
    }
}
