package org.randnla.sketch;

import java.util.List;
import java.util.function.ObjIntConsumer;
import org.randnla.Blas;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.SeededMap;

/** A drawn {@link TensorProjection}. Each block of columns is the last factor with its rows scaled by the others. */
final class KhatriRaoEmbedding extends SeededMap implements Embedding {
    private final List<Embedding> factors;

    KhatriRaoEmbedding(List<Embedding> factors, int columns, long seed) {
        super("tensor projection", factors.getFirst().type(), factors.getFirst().rows(), columns, seed);
        this.factors = factors;
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        y.clear();
        forEachSlab((slab, first) -> Blas.gemm(1, slab, x.rowBlock(first, slab.columns()), 1, y));
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        forEachSlab((slab, first) -> slab.applyAdjoint(x, y.rowBlock(first, slab.columns())));
    }

    private void forEachSlab(ObjIntConsumer<Matrix> action) {
        try (Scratch scratch = Scratch.open()) {
            List<Matrix> dense = factors.stream()
                    .map(factor -> factor.toDense(scratch).toDense(scratch))
                    .toList();
            dense.subList(1, dense.size()).forEach(factor -> Blas.scale(Math.sqrt(rows()), factor));
            Matrix last = dense.getLast();
            Matrix slab = last.toDense(scratch);
            Matrix weights = Matrix.zeros(type(), rows(), 1, scratch);
            for (long first = 0; first < columns(); first += last.columns()) {
                Checks.notInterrupted();
                slab.copyFrom(last);
                if (dense.size() > 1) {
                    computeRowWeights(dense.subList(0, dense.size() - 1), first / last.columns(), weights);
                    Dense.scaleRows(weights, slab);
                }
                action.accept(slab.columnBlock(0, (int) Math.min(last.columns(), columns() - first)), (int) first);
            }
        }
    }

    /**
     * The entrywise product of one column of each leading factor, chosen by the mixed-radix digits of {@code index}.
     */
    private static void computeRowWeights(List<Matrix> leading, long index, Matrix weights) {
        long rest = index;
        for (int j = leading.size() - 1; j >= 0; j--) {
            Matrix column =
                    leading.get(j).columnBlock((int) (rest % leading.get(j).columns()), 1);
            rest /= leading.get(j).columns();
            if (j == leading.size() - 1) {
                weights.copyFrom(column);
            } else {
                Dense.scaleRows(column, weights);
            }
        }
    }
}
