package org.randnla.estimate;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.randnla.Blas;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Columns;
import org.randnla.internal.random.RandomStream;
import org.randnla.sketch.TensorProjection;

/** A distribution of isotropic test vectors: E[ωω*] = I (§4.2). Immutable and thread-safe. */
public final class Probes {
    private static final Probes GAUSSIAN =
            new Probes("gaussian", true, (stream, block) -> stream.fillGaussian(1, 0, block));
    private static final Probes SPHERE = new Probes("sphere", true, Probes::fillSphere);
    private static final Probes SIGNS = new Probes("signs", false, Probes::fillSigns);
    private static final Probes CHIRPS = new Probes("chirps", false, Probes::fillChirps);

    private final String name;
    private final boolean invariant;
    private final BiConsumer<RandomStream, Matrix> filler;

    private Probes(String name, boolean invariant, BiConsumer<RandomStream, Matrix> filler) {
        this.name = name;
        this.invariant = invariant;
        this.filler = filler;
    }

    /**
     * Girard's standard Gaussian vectors. For a real symmetric A, a sample has the variance 2‖A‖², in the Frobenius
     * norm.
     */
    public static Probes gaussian() {
        return GAUSSIAN;
    }

    /** Uniform on the sphere of radius √n, which takes the mean eigenvalue out of the variance. */
    public static Probes sphere() {
        return SPHERE;
    }

    /** Hutchinson's ±1, and ±i too if complex, which take the whole diagonal out of the variance. */
    public static Probes signs() {
        return SIGNS;
    }

    /**
     * The chirps exp(2πi(aj² + bj)/p) for a prime p ≥ n, which make up mutually unbiased bases (§4.7); or their real parts.
     * Each takes three random numbers. Complex ones have the variance of signs, but on a nearly circulant matrix that comes
     * from rare samples, which an interval may miss.
     */
    public static Probes chirps() {
        return CHIRPS;
    }

    /**
     * Kronecker products of Gaussian vectors (§4.7), for an operator that is fast on such vectors. The variance grows
     * with the number of factors. Only {@link Trace.Method#HUTCHINSON} keeps to these vectors and coordinate vectors;
     * the other methods may apply the operator to any vector.
     *
     * @param dimensions the positive lengths of 1 to 64 factors, with the last index running fastest. If their product
     *     is less than the order of the operator, the estimate throws {@link IllegalArgumentException}; if it is more,
     *     the probes are truncated.
     */
    public static Probes tensor(int... dimensions) {
        TensorProjection kind = TensorProjection.of(dimensions);
        return new Probes("tensor", false, (stream, block) -> {
            try (Scratch scratch = Scratch.open()) {
                Matrix rows = kind.draw(
                                block.type(), /* rows= */ block.columns(), /* columns= */ block.rows(), stream.seed())
                        .toDense(scratch);
                Blas.add(Math.sqrt(block.columns()), rows.adjoint(), 0, block);
            }
        });
    }

    /** Whether the distribution is invariant under rotations. */
    boolean isInvariant() {
        return invariant;
    }

    /** Overwrites the columns of a block with independent probes. */
    void fill(RandomStream stream, Matrix block) {
        filler.accept(stream, block);
    }

    private static void fillSphere(RandomStream stream, Matrix block) {
        stream.fillGaussian(1, 0, block);
        Columns.scale(
                Arrays.stream(Columns.norms(block))
                        .map(norm -> Math.sqrt(block.rows()) / norm)
                        .toArray(),
                block);
    }

    private static void fillSigns(RandomStream stream, Matrix block) {
        RandomStream.Cursor words = stream.cursor();
        boolean complex = block.type().isComplex();
        for (int j = 0; j < block.columns(); j++) {
            long bits = 0;
            for (int i = 0; i < block.rows(); i++) {
                bits = i % 32 == 0 ? words.word() : bits >>> 2;
                int sign = 1 - 2 * (int) (bits & 1);
                int imaginary = complex ? (int) (bits >>> 1 & 1) : 0;
                block.set(i, j, sign * (1 - imaginary), sign * imaginary);
            }
        }
    }

    private static void fillChirps(RandomStream stream, Matrix block) {
        int p = BigInteger.valueOf(Math.max(2, block.rows() - 1))
                .nextProbablePrime()
                .intValueExact();
        RandomStream.Cursor words = stream.cursor();
        for (int j = 0; j < block.columns(); j++) {
            long a = words.below(p);
            long b = words.below(p);
            double phase = words.uniform();
            for (int i = 0; i < block.rows(); i++) {
                double angle = 2 * Math.PI * (phase + (double) ((a * i + b) % p * i % p) / p);
                if (block.type().isComplex()) {
                    block.set(i, j, StrictMath.cos(angle), StrictMath.sin(angle));
                } else {
                    block.set(i, j, Math.sqrt(2) * StrictMath.cos(angle));
                }
            }
        }
    }

    /** The name of the distribution. */
    @Override
    public String toString() {
        return name;
    }
}
