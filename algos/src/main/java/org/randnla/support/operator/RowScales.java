package org.randnla.support.operator;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.randnla.Blas;
import org.randnla.EntrySource;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Finite;
import org.randnla.internal.random.RandomStream;
import org.randnla.support.RunContext;

/** The size of each equation of a system, from the entries of its matrix or else from random products. */
public final class RowScales {
    /** Scales within this ratio count as equal: they change a relative residual by no more than that factor. */
    private static final double MAX_UNIFORM_SPREAD = 4;

    private static final int PROBES = 8;

    /** Eight Gaussian probes put a norm below the first multiple of it, or above the second, once in 10⁶ times. */
    private static final double LEAST_BY_CHANCE = 0.125;

    private static final double MOST_BY_CHANCE = 3;

    /** Each round of Ruiz's iteration about halves the logarithm of the spread. */
    private static final int MAX_ROUNDS = 12;

    private RowScales() {}

    /** The norms of the rows. Those of an operator are estimated by one product. */
    public static double[] norms(LinearOperator a, RunContext context) {
        return a instanceof StoredMatrix stored
                ? Columns.norms(stored.transpose())
                : probe(a, context.stream("row scales"));
    }

    /**
     * The diagonal of a positive semidefinite A + μI. An operator without entries gets an estimate, by one product if
     * its rows are alike.
     */
    public static double[] diagonal(LinearOperator a, double shift, RunContext context) {
        double[] known = knownDiagonal(a);
        return known == null
                ? equilibrate(Operators.shifted(a, shift), context.stream("row scales"))
                : Arrays.stream(known).map(entry -> Math.abs(entry + shift)).toArray();
    }

    /** The ratio of the largest scale to the least, among those that are not zero. */
    public static double spread(double[] scales) {
        DoubleSummaryStatistics range = Arrays.stream(scales).filter(s -> s > 0).summaryStatistics();
        return range.getCount() == 0 ? 1 : range.getMax() / range.getMin();
    }

    public static boolean areUniform(double[] scales) {
        return spread(scales) <= MAX_UNIFORM_SPREAD;
    }

    /** The reciprocals of the scales, where a row of zeros gets the least weight of any other. */
    public static double[] weights(double[] scales) {
        double largest = Arrays.stream(scales).filter(s -> s > 0).max().orElse(1);
        return Arrays.stream(scales)
                .map(s -> 1 / Math.max(Double.MIN_NORMAL, s > 0 ? s : largest))
                .toArray();
    }

    /** D^(−1/2)·A·D^(−1/2), or A itself if D is uniform. */
    public static LinearOperator scaledSymmetrically(LinearOperator a, double[] diagonal) {
        if (areUniform(diagonal)) {
            return a;
        }
        LinearOperator root = Operators.diagonal(
                a.type(), Arrays.stream(weights(diagonal)).map(Math::sqrt).toArray());
        return new Product(List.of(root, a, root));
    }

    private static double @Nullable [] knownDiagonal(LinearOperator a) {
        if (a instanceof OperatorWithDiagonal known) {
            return known.diagonal;
        }
        double[] diagonal = new double[a.rows()];
        if (a instanceof StoredMatrix stored) {
            Arrays.setAll(diagonal, i -> stored.getReal(i, i));
        } else if (a instanceof EntrySource source) {
            try (Scratch scratch = Scratch.open()) {
                Matrix entry = Matrix.zeros(a.type(), 1, 1, scratch);
                for (int i = 0; i < diagonal.length; i++) {
                    source.read(new int[] {i}, new int[] {i}, entry);
                    diagonal[i] = entry.getReal(0, 0);
                }
            }
        } else {
            return null;
        }
        return diagonal;
    }

    /** Ruiz's iteration, for a D that gives the rows of D^(−1/2)·A·D^(−1/2) like norms, as the diagonal would. */
    private static double[] equilibrate(LinearOperator a, RandomStream stream) {
        double[] scales = probe(a, stream);
        boolean uniform = areUniform(scales);
        for (int round = 0; round < MAX_ROUNDS && !uniform; round++) {
            double[] norms = probe(scaledSymmetrically(a, scales), stream.child(round));
            Arrays.setAll(scales, i -> scales[i] * norms[i]);
            uniform = areUniform(norms);
        }
        return scales;
    }

    /** Estimates of the row norms, of which those that differ from the median only by chance are set to it. */
    private static double[] probe(LinearOperator a, RandomStream stream) {
        try (Scratch scratch = Scratch.open()) {
            Matrix g = stream.gaussian(a.type(), a.columns(), PROBES, scratch);
            Blas.scale(1 / Math.sqrt(PROBES), g);
            Matrix image = a.times(g.asReadOnly(), scratch);
            Finite.requireFiniteProduct(image);
            double[] norms = Columns.norms(image.transpose());
            double[] sorted =
                    Arrays.stream(norms).filter(norm -> norm > 0).sorted().toArray();
            double median = sorted.length == 0 ? 0 : sorted[sorted.length / 2];
            return Arrays.stream(norms)
                    .map(norm -> norm >= LEAST_BY_CHANCE * median && norm <= MOST_BY_CHANCE * median ? median : norm)
                    .toArray();
        }
    }
}
