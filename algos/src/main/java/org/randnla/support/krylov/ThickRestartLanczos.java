package org.randnla.support.krylov;

import java.lang.foreign.Arena;
import java.util.Arrays;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.RunContext;

/**
 * Block Lanczos with full reorthogonalization (§6.3, §6.5). When the basis is full, it restarts from the half of the
 * Ritz vectors that are nearest the wanted end.
 */
public final class ThickRestartLanczos implements EigenIteration {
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
    public double step() {
        if (krylov.isFull()) {
            restart();
        }
        krylov.extend(a::apply);
        int size = krylov.size();
        if (size < Math.max(wanted, nextCheck)) {
            return Double.POSITIVE_INFINITY;
        }
        nextCheck = size + size / 8;
        try (Scratch scratch = Scratch.open()) {
            Matrix residuals = krylov.residuals(ritz(scratch).vectors.columnBlock(0, wanted), scratch);
            double residual = Arrays.stream(Columns.norms(residuals)).max().orElseThrow();
            return residual == 0 ? 0 : residual / norm;
        }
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
            krylov.restart(pairs.values, pairs.vectors.columnBlock(0, kept));
        }
        nextCheck = kept + kept / 4;
    }

    @Override
    public double norm() {
        return norm;
    }

    @Override
    public void vectorsInto(Matrix u) {
        try (Scratch scratch = Scratch.open()) {
            ritz(scratch).lift(krylov.basis(), u);
        }
    }
}
