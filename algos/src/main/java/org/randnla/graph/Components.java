package org.randnla.graph;

import java.lang.foreign.Arena;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.StridedStorage;

/**
 * The connected components of an {@link SddMatrix}, and its null space: on each singular component, the vector of
 * ones, with signs flipped across positive entries.
 */
final class Components {
    /** A sum within this multiple of ε times the sum of its terms' magnitudes is zero but for rounding. */
    private static final double ROUNDING_EPSILONS = 4;

    /** For each vertex, its component counted from 1, and negative if its sign is flipped. */
    private final OffHeapInts labels;

    /** For each component, its size, and negative if it is not singular. */
    private final OffHeapInts sizes;

    private final int vertices;
    private int count;
    private int singular;

    Components(int vertices, Arena arena) {
        this.vertices = vertices;
        labels = OffHeapInts.zeros(vertices, arena);
        sizes = OffHeapInts.zeros(vertices, arena);
    }

    void begin(int root) {
        labels.set(root, ++count);
    }

    void add(int vertex, boolean flipped) {
        labels.set(vertex, flipped ? -count : count);
    }

    void end(int size, boolean isSingular) {
        sizes.set(count - 1, isSingular ? size : -size);
        singular += isSingular ? 1 : 0;
    }

    boolean hasVertex(int vertex) {
        return labels.get(vertex) != 0;
    }

    boolean isFlipped(int vertex) {
        return labels.get(vertex) < 0;
    }

    int count() {
        return count;
    }

    /** The dimension of the null space. */
    int nullity() {
        return singular;
    }

    /** The component of a vertex. They are numbered from 0, in the order of their least vertices. */
    int of(int vertex) {
        return Math.abs(labels.get(vertex)) - 1;
    }

    int size(int component) {
        return Math.abs(sizes.get(component));
    }

    boolean isSingular(int component) {
        return sizes.get(component) > 0;
    }

    /** Projects each column onto the orthogonal complement of the null space. */
    void project(Matrix x) {
        for (int j = 0; j < x.columns() && singular > 0; j++) {
            try (Scratch scratch = Scratch.open()) {
                StridedStorage column = Dense.entries(x.columnBlock(j, 1));
                OffHeapDoubles means = means(column, scratch);
                for (int i = 0; i < vertices; i++) {
                    int label = labels.get(i);
                    long at = column.at(i, 0);
                    column.scalars()
                            .set(at, column.scalars().get(at) - Integer.signum(label) * means.get(Math.abs(label) - 1));
                }
            }
        }
    }

    /**
     * An oblique projection. With S for the null vector's signs on a diagonal, it subtracts from each column the multiple
     * of S·{@code direction} that leaves it orthogonal to S·{@code normal}, on each singular component.
     */
    void project(Matrix x, IntToDoubleFunction direction, IntToDoubleFunction normal) {
        for (int j = 0; j < x.columns() && singular > 0; j++) {
            try (Scratch scratch = Scratch.open()) {
                StridedStorage column = Dense.entries(x.columnBlock(j, 1));
                OffHeapDoubles products = sums(i -> normal.applyAsDouble(i) * signed(column, i), scratch);
                OffHeapDoubles totals = sums(i -> normal.applyAsDouble(i) * direction.applyAsDouble(i), scratch);
                subtract(
                        column,
                        i -> totals.get(of(i)) == 0
                                ? signed(column, i)
                                : products.get(of(i)) * (direction.applyAsDouble(i) / totals.get(of(i))));
            }
        }
    }

    /**
     * Projects as {@link #project(Matrix)} does, but not on a component where a column sums to zero but for rounding.
     * There the mean is the rounding error of the heavy rows, and would overwhelm the light ones.
     */
    void makeConsistent(Matrix b) {
        double rounding = ROUNDING_EPSILONS * b.type().epsilon();
        for (int j = 0; j < b.columns() && singular > 0; j++) {
            try (Scratch scratch = Scratch.open()) {
                StridedStorage column = Dense.entries(b.columnBlock(j, 1));
                OffHeapDoubles means = means(column, scratch);
                OffHeapDoubles magnitudes = sums(i -> Math.abs(signed(column, i)), scratch);
                subtract(column, i -> {
                    int c = of(i);
                    return Math.abs(means.get(c)) * size(c) > rounding * magnitudes.get(c) ? means.get(c) : 0;
                });
            }
        }
    }

    private double signed(StridedStorage column, int vertex) {
        return Integer.signum(labels.get(vertex)) * column.scalars().get(column.at(vertex, 0));
    }

    /** Subtracts the terms, with the null vector's signs, on the singular components. */
    private void subtract(StridedStorage column, IntToDoubleFunction term) {
        for (int i = 0; i < vertices; i++) {
            if (isSingular(of(i))) {
                column.scalars()
                        .set(
                                column.at(i, 0),
                                Integer.signum(labels.get(i)) * (signed(column, i) - term.applyAsDouble(i)));
            }
        }
    }

    /** For each component, the sum of its vertices' terms. */
    private OffHeapDoubles sums(IntToDoubleFunction term, Scratch scratch) {
        OffHeapDoubles sums = OffHeapDoubles.zeros(count, scratch);
        for (int i = 0; i < vertices; i++) {
            sums.set(of(i), sums.get(of(i)) + term.applyAsDouble(i));
        }
        return sums;
    }

    /** The coefficient of each component's null vector in a column, or 0 where there is none. */
    private OffHeapDoubles means(StridedStorage column, Scratch scratch) {
        OffHeapDoubles means = OffHeapDoubles.zeros(count, scratch);
        int current = 1;
        double sum = 0;
        for (int i = 0; i < vertices; i++) {
            int label = labels.get(i);
            if (Math.abs(label) != current) {
                means.set(current - 1, means.get(current - 1) + sum);
                current = Math.abs(label);
                sum = 0;
            }
            sum += Integer.signum(label) * column.scalars().get(column.at(i, 0));
        }
        means.set(current - 1, means.get(current - 1) + sum);
        for (int c = 0; c < count; c++) {
            means.set(c, isSingular(c) ? means.get(c) / size(c) : 0);
        }
        return means;
    }

    /**
     * Refuses a right-hand side whose projection onto the null space exceeds this fraction of its norm, and names the
     * component that contributes most.
     */
    void checkSolvable(Matrix b, double fraction) {
        for (int j = 0; j < b.columns() && singular > 0; j++) {
            try (Scratch scratch = Scratch.open()) {
                OffHeapDoubles means = means(Dense.entries(b.columnBlock(j, 1)), scratch);
                IntToDoubleFunction nullNorm = c -> Math.abs(means.get(c)) * Math.sqrt(size(c));
                if (IntStream.range(0, count).mapToDouble(nullNorm).reduce(0, Math::hypot)
                        > fraction * b.columnBlock(j, 1).frobeniusNorm()) {
                    int worst = IntStream.range(0, count)
                            .reduce((c, d) -> nullNorm.applyAsDouble(d) > nullNorm.applyAsDouble(c) ? d : c)
                            .orElseThrow();
                    throw unsolvable(j, worst, means.get(worst) * size(worst));
                }
            }
        }
    }

    /**
     * Refuses a right-hand side that has no solution on one component, though heavier rows of others hide that from
     * {@link #checkSolvable}. Each row is measured in units of its diagonal entry.
     */
    void checkSolvableWhenScaled(Matrix b, OffHeapDoubles diagonal, double fraction) {
        for (int j = 0; j < b.columns() && singular > 0 && count > 1; j++) {
            try (Scratch scratch = Scratch.open()) {
                StridedStorage column = Dense.entries(b.columnBlock(j, 1));
                OffHeapDoubles sums = sums(i -> signed(column, i), scratch);
                OffHeapDoubles traces = sums(diagonal::get, scratch);
                double largest = IntStream.range(0, vertices)
                        .filter(i -> diagonal.get(i) > 0)
                        .mapToDouble(i -> Math.abs(signed(column, i)) / diagonal.get(i))
                        .max()
                        .orElse(0);
                for (int c = 0; c < count; c++) {
                    if (isSingular(c) && size(c) > 1 && Math.abs(sums.get(c)) > fraction * largest * traces.get(c)) {
                        throw unsolvable(j, c, sums.get(c));
                    }
                }
            }
        }
    }

    private IllegalArgumentException unsolvable(int column, int component, double sum) {
        int least = IntStream.range(0, vertices)
                .filter(i -> of(i) == component)
                .findFirst()
                .orElseThrow();
        boolean signed = IntStream.range(0, vertices).anyMatch(i -> of(i) == component && isFlipped(i));
        return new IllegalArgumentException("there is no solution: column " + column + " of b sums to " + (float) sum
                + (signed ? " with the signs of the null vector" : "") + ", not 0, on component " + component
                + ", which has " + size(component) + (size(component) == 1 ? " vertex" : " vertices") + " from vertex "
                + least + " on (counting from 0); ask for its projection to solve what can be");
    }
}
