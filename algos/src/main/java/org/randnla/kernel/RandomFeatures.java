package org.randnla.kernel;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.ColumnChunks;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.simd.KernelChoice;
import org.randnla.sketch.Embedding;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.support.RunContext;
import org.randnla.support.operator.Operators;

/**
 * Draws a random feature map (§19.3), whose inner products are unbiased for a kernel, with an error that falls as 1/√D.
 *
 * {@snippet :
 * FeatureMap map = RandomFeatures.features(2000).draw(Kernel.gaussian(3), FLOAT64, 20, arena);
 * }
 *
 * <p>Gaussian, Laplace and Matérn kernels get Fourier features, in pairs of a cosine and a sine, so that for an even D
 * a translation of all points leaves the inner products unchanged. The angular kernel gets signs. A polynomial of
 * degree p gets products of p linear forms, whose variance grows as 3ᵖ. Settings are immutable and thread-safe; each
 * method returns a new object.
 *
 * <p>A map holds O(Dd) numbers for points of dimension d, or p times that for a polynomial, and takes as many
 * operations for each point.
 */
public final class RandomFeatures {
    /** The phases of a point that is more bandwidths than this from the origin lose too much in single precision. */
    private static final double MAX_PHASE_IN_SINGLE = 1024;

    private final int count;
    private final RunContext context;

    private RandomFeatures(int count, RunContext context) {
        this.count = Checks.atLeast("features", count, 1);
        this.context = context;
    }

    /**
     * Asks for this many features D.
     *
     * @param count at least 1
     */
    public static RandomFeatures features(int count) {
        return new RandomFeatures(count, RunContext.DEFAULT);
    }

    /**
     * The source of the random directions, each of whose rows must be Gaussian, as those of {@code Fastfood} are. By
     * default a Gaussian matrix is stored.
     */
    public RandomFeatures embedding(EmbeddingKind kind) {
        return new RandomFeatures(count, context.withEmbedding(kind));
    }

    /** The seed. The default is fixed, so results repeat. */
    public RandomFeatures seed(long seed) {
        return new RandomFeatures(count, context.withSeed(seed));
    }

    /**
     * Draws a map from points to D features.
     *
     * @param type of the points and the features: float64 or float32
     * @param dimension the number of coordinates of a point, at least 1
     * @return a map that lives in {@code arena}, and is as thread-safe as that arena
     * @throws IllegalArgumentException if the type is complex, the dimension is not positive, or the kernel comes from
     *     {@link Kernel#of}
     */
    public FeatureMap draw(Kernel kernel, ElementType type, int dimension, Arena arena) {
        if (type.isComplex()) {
            throw new IllegalArgumentException("type must be real, but is " + type);
        }
        Checks.atLeast("dimension", dimension, 1);
        int pairs = Math.ceilDiv(count, 2);
        BiConsumer<Matrix, Matrix> features = switch (kernel.function) {
            case KernelFunction.Gaussian gaussian ->
                fourier(directions(type, pairs, dimension, 0, arena), gaussian.bandwidth(), _ -> 1);
            case KernelFunction.Matern matern ->
                fourier(
                        directions(type, pairs, dimension, 0, arena),
                        matern.bandwidth(),
                        j -> studentScale(2 * matern.p() + 1, j));
            case KernelFunction.Angular _ -> signs(directions(type, count, dimension, 0, arena));
            case KernelFunction.Polynomial polynomial ->
                products(
                        polynomial,
                        IntStream.range(0, polynomial.degree())
                                .mapToObj(factor -> directions(type, count, dimension, factor, arena))
                                .toList());
            case KernelFunction.Callback _ ->
                throw new IllegalArgumentException("a kernel from a formula has no random features; use KernelNystrom");
        };
        return new DrawnMap(type, dimension, count, features);
    }

    private record DrawnMap(ElementType type, int inputs, int features, BiConsumer<Matrix, Matrix> fill)
            implements FeatureMap {
        @Override
        public Matrix transform(Matrix points, Arena arena) {
            Points.checkNew(points, type, inputs);
            Matrix z = Matrix.zeros(type, points.rows(), features, arena);
            fill.accept(points, z);
            if (!Double.isFinite(z.frobeniusNorm())) {
                throw new IllegalArgumentException(BasisExpansion.overflow("features", type));
            }
            return z;
        }
    }

    /** Rows that are each Gaussian with the variance 1/rows. */
    private LinearOperator directions(ElementType type, int rows, int dimension, int factor, Arena arena) {
        Embedding drawn = context.forStep(factor).draw(type, rows, dimension);
        return context.embedding() == null ? drawn.toDense(arena) : drawn;
    }

    /**
     * The factor that turns a Gaussian direction into a multivariate Student's t one, which is the Matérn kernel's
     * spectral density.
     */
    private double studentScale(int degrees, int direction) {
        RandomStream stream = context.stream("radii");
        long[] words = new long[4];
        return Math.sqrt(degrees
                / IntStream.range(0, degrees)
                        .mapToDouble(i -> stream.normal(i, direction, words))
                        .map(g -> g * g)
                        .sum());
    }

    private BiConsumer<Matrix, Matrix> fourier(LinearOperator w, double bandwidth, IntToDoubleFunction scale) {
        int pairs = w.rows();
        double[] scales = IntStream.range(0, pairs)
                .mapToDouble(j -> Math.sqrt(pairs) * (scale.applyAsDouble(j) / bandwidth))
                .toArray();
        // A random phase keeps the last cosine unbiased, if it has no sine.
        double phase = 2 * Math.PI * context.stream("phase").cursor().uniform();
        double amplitude = Math.sqrt(2.0 / count);
        Consumer<Matrix> toWaves = z -> {
            z.columnBlock(pairs, count - pairs).copyFrom(z.columnBlock(0, count - pairs));
            ColumnChunks.mapInParallel(z, (values, length, _, column) -> {
                double frequency = scales[column % pairs];
                double shift = column < pairs ? phase : phase - Math.PI / 2;
                for (int i = 0; i < length; i++) {
                    values[i] = frequency * values[i] + shift;
                }
                KernelChoice.ELEMENTARY_FUNCTIONS.cos(values, length);
                for (int i = 0; i < length; i++) {
                    values[i] *= amplitude;
                }
            });
        };
        return (points, z) -> {
            if (!z.type().isSingle()
                    || Arrays.stream(Columns.norms(points.transpose()))
                            .allMatch(norm -> norm <= MAX_PHASE_IN_SINGLE * bandwidth)) {
                w.apply(points.transpose(), z.columnBlock(0, pairs).transpose());
                toWaves.accept(z);
                return;
            }
            try (Scratch scratch = Scratch.open()) {
                Matrix precise = Matrix.zeros(FLOAT64, z.rows(), count, scratch);
                Operators.entriesOf(w, scratch)
                        .convert(FLOAT64, scratch)
                        .apply(
                                points.convert(FLOAT64, scratch).transpose(),
                                precise.columnBlock(0, pairs).transpose());
                toWaves.accept(precise);
                z.copyFrom(precise.convert(z.type(), scratch));
            }
        };
    }

    private BiConsumer<Matrix, Matrix> signs(LinearOperator w) {
        double amplitude = 1 / Math.sqrt(count);
        return (points, z) -> {
            w.apply(points.transpose(), z.transpose());
            ColumnChunks.mapInParallel(z, (values, length, _, _) -> {
                for (int i = 0; i < length; i++) {
                    values[i] = amplitude * Math.signum(values[i]);
                }
            });
        };
    }

    /** Each form is √scale·⟨x, w⟩ ± √offset. */
    private BiConsumer<Matrix, Matrix> products(KernelFunction.Polynomial kernel, List<LinearOperator> forms) {
        double slope = Math.sqrt(kernel.scale() * count);
        return (points, z) -> {
            try (Scratch scratch = Scratch.open()) {
                RandomStream.Cursor signs = context.stream("offsets").cursor();
                Matrix nextForm = Matrix.zeros(z.type(), z.rows(), forms.size() > 1 ? count : 0, scratch);
                for (int factor = 0; factor < forms.size(); factor++) {
                    Matrix form = factor == 0 ? z : nextForm;
                    double[] offsets = DoubleStream.generate(
                                    () -> (2 * signs.below(2) - 1) * Math.sqrt(kernel.offset()))
                            .limit(count)
                            .toArray();
                    forms.get(factor).apply(points.transpose(), form.transpose());
                    ColumnChunks.mapInParallel(form, (values, length, _, column) -> {
                        for (int i = 0; i < length; i++) {
                            values[i] = slope * values[i] + offsets[column];
                        }
                    });
                    for (int j = 0; factor > 0 && j < count; j++) {
                        Dense.scaleRows(nextForm.columnBlock(j, 1), z.columnBlock(j, 1));
                    }
                }
                Blas.scale(1 / Math.sqrt(count), z);
            }
        };
    }
}
