package org.randnla.sketch;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;

/**
 * The tensor random projection (§9.4) of a space of dimension m₁⋯mₖ: row i of S is the Kronecker product of row i of k
 * small embeddings, times d^((k−1)/2). The last index runs fastest, as in a Kronecker product or a C array.
 *
 * <p>Only the d·Σmⱼ entries of the factors are ever held. The distortion grows with k, and on coherent input. Immutable
 * and thread-safe.
 */
public final class TensorProjection implements EmbeddingKind {
    private static final int MAX_FACTORS = 64;

    private final int[] dimensions;
    private final EmbeddingKind factorKind;

    private TensorProjection(int[] dimensions, EmbeddingKind factorKind) {
        this.dimensions = dimensions;
        this.factorKind = factorKind;
    }

    /**
     * A projection with Gaussian factors.
     *
     * @param dimensions m₁, …, mₖ; they are copied
     * @throws IllegalArgumentException unless there are 1 to 64 dimensions, each at least 1
     */
    public static TensorProjection of(int... dimensions) {
        int[] copy = dimensions.clone();
        Checks.between("the number of dimensions", copy.length, 1, MAX_FACTORS);
        for (int j = 0; j < copy.length; j++) {
            Checks.atLeast("dimensions[" + j + "]", copy[j], 1);
        }
        return new TensorProjection(copy, EmbeddingKind.gaussian());
    }

    /**
     * A copy with factors of another kind, whose rows must each be isotropic, as those of all the library's kinds are.
     * The default is Gaussian.
     */
    public TensorProjection embedding(EmbeddingKind kind) {
        return new TensorProjection(dimensions, Objects.requireNonNull(kind, "kind"));
    }

    /**
     * The embedding that these arguments determine. It costs O(d) operations for each entry of A.
     *
     * @param rows the dimension d of a sketch, at least 1
     * @param columns the dimension n of the input; below m₁⋯mₖ, the input is padded with zeros
     * @throws IllegalArgumentException if {@code rows} is below 1, or {@code columns} is negative or exceeds m₁⋯mₖ
     */
    @Override
    public Embedding draw(ElementType type, int rows, int columns, long seed) {
        double size = Arrays.stream(dimensions).asDoubleStream().reduce(1, (a, b) -> a * b);
        Checks.between("columns", columns, 0, (int) Math.min(size, Integer.MAX_VALUE));
        return new KhatriRaoEmbedding(factors(type, rows, seed), columns, seed);
    }

    /**
     * The sketch of the Khatri–Rao product of {@code parts}: the matrix whose column c is the Kronecker product of
     * column c of each. That matrix is not formed, and may have more than 2³¹ rows. The map is the one that
     * {@link #draw} gives for this seed.
     *
     * @param parts k operators of one type, of which the j-th is mⱼ×p
     * @param rows the dimension d of the sketch, at least 1
     * @return a new column-major d×p matrix in {@code arena}
     * @throws IllegalArgumentException if the number, shapes or types of the parts are not so
     */
    public Matrix sketchProducts(List<? extends LinearOperator> parts, int rows, long seed, Arena arena) {
        Checks.between("the number of parts", parts.size(), dimensions.length, dimensions.length);
        List<Embedding> factors = factors(parts.getFirst().type(), rows, seed);
        Matrix sketch = factors.getFirst().sketchLeft(parts.getFirst(), arena);
        for (int j = 1; j < parts.size(); j++) {
            Checks.between("the columns of part " + j, parts.get(j).columns(), sketch.columns(), sketch.columns());
            try (Scratch scratch = Scratch.open()) {
                Matrix next = factors.get(j).sketchLeft(parts.get(j), scratch);
                Blas.scale(Math.sqrt(rows), next);
                for (int c = 0; c < sketch.columns(); c++) {
                    Dense.scaleRows(next.columnBlock(c, 1), sketch.columnBlock(c, 1));
                }
            }
        }
        return sketch;
    }

    private List<Embedding> factors(ElementType type, int rows, long seed) {
        RandomStream seeds = RandomStream.of(seed, "tensor factors");
        return IntStream.range(0, dimensions.length)
                .mapToObj(j -> factorKind.draw(
                        type, rows, dimensions[j], seeds.child(j).seed()))
                .toList();
    }
}
