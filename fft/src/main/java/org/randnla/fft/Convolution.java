package org.randnla.fft;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import org.randnla.Blas;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.internal.Parallel;
import org.randnla.internal.Scratch;
import org.randnla.internal.matrix.Dense;
import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.StridedStorage;

/** Cyclic convolution with a fixed vector. Columns are padded with zeros, and divided among threads. */
final class Convolution {
    private final ElementType type;
    private final int length;

    /** The vector's transform, divided by the length; for a real vector, its first half. */
    private final Matrix spectrum;

    Convolution(Matrix generator, Arena arena) {
        type = generator.type();
        length = generator.rows();
        spectrum = Matrix.zeros(type.toComplex(), type.isComplex() ? length : length / 2 + 1, 1, arena);
        try (Plan forward = forward();
                Scratch scratch = Scratch.open()) {
            Matrix scaled = generator.toDense(scratch);
            Blas.scale(1.0 / length, scaled);
            forward.execute(scaled.segment(), spectrum.segment());
        }
    }

    private Plan forward() {
        return Plan.acquire(type.isComplex() ? Plan.Kind.FORWARD : Plan.Kind.REAL_FORWARD, type, length);
    }

    private Plan backward() {
        return Plan.acquire(type.isComplex() ? Plan.Kind.BACKWARD : Plan.Kind.REAL_BACKWARD, type, length);
    }

    /** Sets y to the leading rows of the circulant, or of its adjoint, times x. */
    void apply(boolean adjoint, Matrix input, Matrix output) {
        StridedStorage x = Dense.entries(input).unconfined();
        StridedStorage y = Dense.entries(output).unconfined();
        StridedStorage symbol =
                Dense.entries(adjoint ? spectrum.conjugate() : spectrum).unconfined();
        int workers = Parallel.workers(input.columns(), 8 * x.columns() * length);
        try (Plan forward = forward();
                Plan backward = backward();
                Scratch scratch = Scratch.open()) {
            MemorySegment[] signals = scratch.perWorker(workers, length, type.bytes());
            MemorySegment[] spectra =
                    scratch.perWorker(workers, symbol.rows(), type.toComplex().bytes());
            Parallel.run(workers, input.columns(), (worker, j) -> {
                Scalars signal = Dense.scalars(signals[worker], type);
                Entrywise.combine(1, x.block(0, j, x.rows(), 1), 0, StridedStorage.column(signal, x.rows()));
                signals[worker].asSlice(x.rows() * type.bytes()).fill((byte) 0);
                forward.execute(signals[worker], spectra[worker]);
                Entrywise.multiply(
                        symbol, StridedStorage.column(Dense.scalars(spectra[worker], type.toComplex()), symbol.rows()));
                backward.execute(spectra[worker], signals[worker]);
                Entrywise.combine(1, StridedStorage.column(signal, y.rows()), 0, y.block(0, j, y.rows(), 1));
            });
        }
    }
}
