package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.dense.Columns;
import org.randnla.internal.dense.Dense;
import org.randnla.support.Orthonormalizer;
import org.randnla.support.RitzPairs;
import org.randnla.support.Sampling;

/** Block Lanczos with full reorthogonalization (§6.3, §6.5). A full basis restarts from its better half. */
final class ThickLanczos implements EigenIteration {
    private final LinearOperator a;
    private final int wanted;
    private final int sign;
    private final int block;
    private final Orthonormalizer orthonormalizer;

    /** A·Q[:, :size] = Q[:, :size + block]·H, throughout. */
    private final Matrix q;

    private final Matrix h;
    private int size;
    private int nextLook;
    private double norm;

    /** The most columns of the basis. */
    static long capacity(int wanted, int block) {
        return Math.max(60, 2L * wanted + 8L * block) + block;
    }

    ThickLanczos(LinearOperator a, int wanted, int sign, int block, Sampling sampling, Arena arena) {
        this.a = a;
        this.wanted = wanted;
        this.sign = sign;
        this.block = block;
        int capacity = (int) capacity(wanted, block);
        orthonormalizer = new Orthonormalizer(sampling);
        q = Matrix.zeros(a.type(), a.rows(), capacity, arena);
        h = Matrix.zeros(a.type(), capacity, capacity, arena);
        sampling.stream("probes").fillGaussian(1, 0, q.columnBlock(0, block));
        orthonormalizer.orthonormalize(q.columnBlock(0, block));
    }

    @Override
    public double step() {
        if (size + 2 * block > q.columns()) {
            restart();
        }
        Matrix next = q.columnBlock(size + block, block);
        a.apply(q.columnBlock(size, block), next);
        orthonormalizer.orthonormalize(q.columnBlock(0, size + block), next, h.block(0, size, size + 2 * block, block));
        size += block;
        if (size < Math.max(wanted, nextLook)) {
            return Double.POSITIVE_INFINITY;
        }
        nextLook = size + size / 8;
        try (Scratch scratch = Scratch.open()) {
            Matrix coupling =
                    h.block(size, 0, block, size).times(ritz(scratch).vectors.columnBlock(0, wanted), scratch);
            double residual = Arrays.stream(Columns.norms(coupling)).max().orElseThrow();
            return residual == 0 ? 0 : residual / norm;
        }
    }

    private RitzPairs ritz(Arena arena) {
        RitzPairs pairs = new RitzPairs(h.block(0, 0, size, size), sign, arena);
        norm = Math.max(norm, pairs.norm());
        return pairs;
    }

    private void restart() {
        int kept = Math.max(wanted, size / 2);
        try (Scratch scratch = Scratch.open()) {
            RitzPairs pairs = ritz(scratch);
            Matrix vectors = pairs.vectors.columnBlock(0, kept);
            Matrix coupling = h.block(size, 0, block, size).times(vectors, scratch);
            q.columnBlock(0, kept).copyFrom(q.columnBlock(0, size).times(vectors, scratch));
            q.columnBlock(kept, block).copyFrom(q.columnBlock(size, block));
            h.clear();
            Dense.setDiagonal(pairs.values, h.block(0, 0, kept, kept));
            h.block(kept, 0, block, kept).copyFrom(coupling);
        }
        size = kept;
        nextLook = size + size / 4;
    }

    @Override
    public double norm() {
        return norm;
    }

    @Override
    public void vectorsInto(Matrix u) {
        try (Scratch scratch = Scratch.open()) {
            ritz(scratch).lift(q.columnBlock(0, size), u);
        }
    }
}
