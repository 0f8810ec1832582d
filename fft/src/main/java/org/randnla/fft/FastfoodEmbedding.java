package org.randnla.fft;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static org.randnla.ElementType.COMPLEX128;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SeededMap;
import org.randnla.sketch.Embedding;

/**
 * A stack of square blocks S·F·G·Π·F·B on real vectors of length 2L, which are read as complex ones of length L. B has
 * random signs, F is the DFT, Π permutes, and G is complex Gaussian. Each row then has a uniform direction and the norm
 * of G, and S gives it a χ-distributed norm of its own.
 */
final class FastfoodEmbedding extends SeededMap implements Embedding {
    private static final int MAX_COLUMNS = 1 << 29;

    private final int length;
    private final List<Block> blocks;

    private final class Block {
        final double[] signs = new double[2 * length];
        final int[] order;
        final double[] gaussian = new double[2 * length];
        final double[] radii;

        Block(RandomStream blockStream, int height) {
            RandomStream.Cursor words = blockStream.cursor();
            long[] workspace = new long[4];
            Arrays.setAll(signs, _ -> 2 * words.below(2) - 1);
            order = words.shuffle(Selection.range(0, length), length);
            Arrays.setAll(gaussian, i -> blockStream.normal(i, 0, workspace));
            double squares = Arrays.stream(gaussian).map(g -> g * g).sum();
            radii = new double[height];
            Arrays.setAll(radii, i -> Math.sqrt(2 * gamma(blockStream, i + 1, words) / squares / length / rows()));
        }
    }

    FastfoodEmbedding(ElementType type, int rows, int columns, long seed) {
        super("Fastfood", type, rows, Checks.between("columns", columns, 0, MAX_COLUMNS), seed);
        if (type.isComplex()) {
            throw new IllegalArgumentException("Fastfood is real, but the type is " + type);
        }
        length = Plan.fastLength(Math.max(1, Math.ceilDiv(columns, 2)));
        blocks = IntStream.range(0, Math.ceilDiv(rows, 2 * length))
                .mapToObj(b -> new Block(stream.child(b), Math.min(2 * length, rows - 2 * length * b)))
                .toList();
    }

    /** Half a χ² with 2L degrees of freedom, by Marsaglia and Tsang's rejection from one column of the stream. */
    private double gamma(RandomStream blockStream, int column, RandomStream.Cursor words) {
        double d = length - 1.0 / 3;
        long[] workspace = new long[4];
        for (int attempt = 0; ; attempt++) {
            double g = blockStream.normal(attempt, column, workspace);
            double v = StrictMath.pow(1 + g / Math.sqrt(9 * d), 3);
            if (v > 0 && StrictMath.log(words.uniform()) < g * g / 2 + d * (1 - v + StrictMath.log(v))) {
                return d * v;
            }
        }
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        multiply(false, x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        multiply(true, x, y);
    }

    private void multiply(boolean adjoint, Matrix x, Matrix y) {
        Matrix from = Dense.unconfined(x);
        Matrix to = Dense.unconfined(y);
        to.clear();
        int workers = Parallel.workers(x.columns(), 32L * length * blocks.size() * x.columns());
        try (Plan plan = Plan.acquire(adjoint ? Plan.Kind.BACKWARD : Plan.Kind.FORWARD, COMPLEX128, length);
                Scratch scratch = Scratch.open()) {
            MemorySegment[] in = scratch.perWorker(workers, 2L * length, Double.BYTES);
            MemorySegment[] out = scratch.perWorker(workers, 2L * length, Double.BYTES);
            Parallel.run(workers, x.columns(), (worker, j) -> {
                for (int b = 0; b < blocks.size(); b++) {
                    Block block = blocks.get(b);
                    load(from, adjoint ? 2 * length * b : 0, j, adjoint ? block.radii : block.signs, in[worker]);
                    plan.execute(in[worker], out[worker]);
                    mix(block, adjoint, out[worker], in[worker]);
                    plan.execute(in[worker], out[worker]);
                    add(out[worker], adjoint ? block.signs : block.radii, to, adjoint ? 0 : 2 * length * b, j);
                }
            });
        }
    }

    private static void load(Matrix x, int first, int column, double[] factors, MemorySegment to) {
        to.fill((byte) 0);
        for (int i = 0; i < Math.min(factors.length, x.rows() - first); i++) {
            to.setAtIndex(JAVA_DOUBLE, i, factors[i] * x.get(first + i, column));
        }
    }

    private static void add(MemorySegment from, double[] factors, Matrix y, int first, int column) {
        for (int i = 0; i < Math.min(factors.length, y.rows() - first); i++) {
            y.set(first + i, column, y.get(first + i, column) + factors[i] * from.getAtIndex(JAVA_DOUBLE, i));
        }
    }

    /** GΠ, or its adjoint. */
    private void mix(Block block, boolean adjoint, MemorySegment from, MemorySegment to) {
        for (int i = 0; i < length; i++) {
            long source = 2L * (adjoint ? i : block.order[i]);
            long target = 2L * (adjoint ? block.order[i] : i);
            double real = block.gaussian[2 * i];
            double imaginary = adjoint ? -block.gaussian[2 * i + 1] : block.gaussian[2 * i + 1];
            double re = from.getAtIndex(JAVA_DOUBLE, source);
            double im = from.getAtIndex(JAVA_DOUBLE, source + 1);
            to.setAtIndex(JAVA_DOUBLE, target, real * re - imaginary * im);
            to.setAtIndex(JAVA_DOUBLE, target + 1, real * im + imaginary * re);
        }
    }
}
