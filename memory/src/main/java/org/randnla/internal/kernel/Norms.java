package org.randnla.internal.kernel;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Norms that are summed in float64 and neither overflow nor underflow on the way. */
public final class Norms {
    /** Above this, squares that underflowed cannot have mattered. */
    private static final double SAFE_SUM = 1e-270;

    private Norms() {}

    /** The Frobenius norm, which is NaN or infinite if an entry is. */
    public static double frobenius(Strided a) {
        Strided walk = (a.runsDownColumns() ? a : a.transpose()).lend();
        double sum = overBlocks(walk, block -> sumOfSquares(block, 1)).sum();
        if (sum > SAFE_SUM && sum < Double.POSITIVE_INFINITY) {
            return Math.sqrt(sum);
        }
        double largest = overBlocks(walk, Norms::largestScalar).max().orElse(0);
        if (largest == 0 || !Double.isFinite(largest)) {
            return largest;
        }
        double scale = Math.scalb(1.0, -Math.getExponent(largest));
        return Math.sqrt(overBlocks(walk, block -> sumOfSquares(block, scale)).sum()) / scale;
    }

    private static DoubleStream overBlocks(Strided a, ToDoubleFunction<Strided> measure) {
        Blocks blocks = new Blocks(a.rows(), a.columns(), 1);
        double[] results = new double[blocks.count()];
        blocks.forEach(
                1,
                (index, row, column, rows, columns) ->
                        results[index] = measure.applyAsDouble(a.block(row, column, rows, columns)));
        return Arrays.stream(results);
    }

    private static double sumOfSquares(Strided block, double scale) {
        int length = (int) block.rows() * block.scalars().parts();
        double sum = 0;
        for (int j = 0; j < block.columns(); j++) {
            sum += KernelChoice.BEST.sumOfSquares(block.scalars(), block.at(0, j), length, scale);
        }
        return sum;
    }

    private static double largestScalar(Strided block) {
        int length = (int) block.rows() * block.scalars().parts();
        double largest = 0;
        for (int j = 0; j < block.columns(); j++) {
            long first = block.at(0, j);
            for (int i = 0; i < length; i++) {
                largest = Math.max(largest, Math.abs(block.scalars().get(first + i)));
            }
        }
        return largest;
    }
}
