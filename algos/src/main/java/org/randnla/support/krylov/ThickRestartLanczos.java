package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Selection;
import org.randnla.support.RunContext;

/**
 * Block Lanczos with full reorthogonalization (§6.3, §6.5). When the basis is full, it restarts from the half of the
 * Ritz vectors that are nearest the wanted end.
 *
 * <p>The largest magnitudes come from both ends, of which one may converge far more slowly. The last wanted pair is
 * therefore no better than the distance by which the other end might still pass it.
 */
public final class ThickRestartLanczos implements EigenIteration {
    /** A smaller basis may hold one Ritz value for all the small eigenvalues, and then its gaps mean nothing. */
    private static final int MIN_SIZE_FOR_GAPS = 24;

    private final LinearOperator a;
    private final int wanted;
    private final int sign;
    private final BlockLanczos krylov;
    private int nextCheck;
    private double norm;

    /** The largest number of basis vectors. */
    public static long capacity(int wanted, int block) {
        return Math.max(60, 2L * wanted + 8L * block) + block;
    }

    public ThickRestartLanczos(LinearOperator a, int wanted, int sign, int block, RunContext context, Arena arena) {
        this.a = a;
        this.wanted = wanted;
        this.sign = sign;
        krylov = new BlockLanczos(a.type(), a.rows(), block, (int) capacity(wanted, block), context, arena);
        krylov.start(first -> context.stream("probes").fillGaussian(1, 0, first));
    }

    @Override
    public Optional<Estimates> step() {
        if (krylov.isFull()) {
            restart();
        }
        krylov.extend(a::apply);
        int size = krylov.size();
        if (size < Math.max(wanted, nextCheck)) {
            return Optional.empty();
        }
        nextCheck = size + size / 8;
        try (Scratch scratch = Scratch.open()) {
            RitzPairs pairs = ritz(scratch);
            double[] residuals = Columns.norms(krylov.residuals(pairs.vectors.columnBlock(0, wanted), scratch));
            if (sign == RitzPairs.BY_MAGNITUDE) {
                residuals[wanted - 1] = Math.max(residuals[wanted - 1], excessOfOtherEnd(pairs, scratch));
            }
            return Optional.of(new Estimates(
                    Arrays.copyOf(pairs.values, wanted),
                    residuals,
                    size < MIN_SIZE_FOR_GAPS ? new double[wanted] : pairs.gaps(wanted)));
        }
    }

    /** How far the other end, give or take its residual, exceeds the last wanted magnitude. */
    private double excessOfOtherEnd(RitzPairs pairs, Arena arena) {
        int other = otherEnd(pairs.values);
        double last = pairs.values[wanted - 1];
        double residual =
                krylov.residuals(pairs.vectors.columnBlock(other, 1), arena).frobeniusNorm();
        return residual - Math.copySign(1, last) * (last + pairs.values[other]);
    }

    /** The unwanted value that lies furthest to the side opposite the last wanted one, or that one if there is none. */
    private int otherEnd(double[] values) {
        double side = Math.copySign(1, values[wanted - 1]);
        return IntStream.range(wanted, values.length)
                .boxed()
                .min(Comparator.comparingDouble(j -> side * values[j]))
                .orElse(wanted - 1);
    }

    private RitzPairs ritz(Arena arena) {
        RitzPairs pairs = new RitzPairs(krylov.projection(), sign, arena);
        norm = Math.max(norm, pairs.norm());
        return pairs;
    }

    private void restart() {
        int kept = Math.max(wanted, krylov.size() / 2);
        try (Scratch scratch = Scratch.open()) {
            RitzPairs pairs = ritz(scratch);
            int[] indices = Selection.range(0, kept);
            if (sign == RitzPairs.BY_MAGNITUDE) {
                indices[kept - 1] = Math.max(kept - 1, otherEnd(pairs.values));
            }
            krylov.restart(
                    Arrays.stream(indices).mapToDouble(j -> pairs.values[j]).toArray(),
                    Selection.columns(pairs.vectors, indices, scratch));
        }
        nextCheck = kept + kept / 4;
    }

    @Override
    public double norm() {
        return norm;
    }

    @Override
    public double floor() {
        return a.type().epsilon() * norm;
    }

    @Override
    public void vectorsInto(Matrix u) {
        try (Scratch scratch = Scratch.open()) {
            ritz(scratch).lift(krylov.basis(), u);
        }
    }
}
