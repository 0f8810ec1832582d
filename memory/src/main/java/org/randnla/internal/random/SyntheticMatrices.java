package org.randnla.internal.random;

import java.lang.foreign.Arena;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.Lapack;
import org.randnla.internal.matrix.Dense;

/** Random matrices with known singular values, for samples, benchmarks and tests. */
public final class SyntheticMatrices {
    private SyntheticMatrices() {}

    /** The values of {@code sigma} at 1 to {@code count}. */
    public static double[] spectrum(int count, IntToDoubleFunction sigma) {
        return IntStream.rangeClosed(1, count).mapToDouble(sigma).toArray();
    }

    /** A column-major UΣV* with random orthonormal U and V, formed in double precision and then rounded. */
    public static Matrix withSpectrum(ElementType type, int rows, int columns, double[] sigma, long seed, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            RandomStream stream = RandomStream.of(seed, "synthetic matrix");
            Matrix u = orthonormal(stream.child(0), type.toDouble(), rows, sigma.length, scratch);
            Matrix vAdjoint = orthonormal(stream.child(1), type.toDouble(), columns, sigma.length, scratch)
                    .adjoint();
            Dense.scaleRows(sigma, vAdjoint);
            return type.isSingle() ? u.times(vAdjoint, scratch).convert(type, arena) : u.times(vAdjoint, arena);
        }
    }

    private static Matrix orthonormal(RandomStream stream, ElementType type, int rows, int columns, Arena arena) {
        Matrix q = Matrix.zeros(type, rows, columns, arena);
        try (Scratch scratch = Scratch.open()) {
            Lapack.qrInPlace(stream.gaussian(type, rows, columns, scratch), scratch)
                    .form(q);
        }
        return q;
    }
}
