package org.randnla.fft;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.SignPattern;

/**
 * Chosen results of a transform of length N = pq, from the transforms Fⱼ of its q interleaved pieces: result k is the
 * sum of exp(∓2πijk/N)·Fⱼ[k mod p]. Of a real signal it gives Hartley's transform, which is Re − Im of Fourier's.
 */
final class Readout {
    private final boolean real;
    private final int count;
    private final MemorySegment places;

    /** Two numbers for each piece and result: a complex weight, or else the weights of a real and an imaginary part. */
    private final MemorySegment weights;

    /** The results are the first {@code count} of some {@link SignPattern} codes, and are divided by their phases. */
    Readout(Plan.Kind kind, int piece, int pieces, int[] codes, int count, Scratch scratch) {
        this.real = kind == Plan.Kind.REAL_FORWARD;
        this.count = count;
        places = scratch.lent(count, Integer.BYTES);
        weights = scratch.lent(2L * pieces * count, Double.BYTES);
        long length = (long) piece * pieces;
        for (int i = 0; i < count; i++) {
            long k = SignPattern.row(codes[i]);
            int place = (int) (k % piece);
            // The upper half of a real signal's transform mirrors the lower, conjugated.
            boolean mirrored = real && place > piece - place;
            places.setAtIndex(JAVA_INT, i, mirrored ? piece - place : place);
            double re = SignPattern.real(codes[i]);
            double im = -SignPattern.imaginary(codes[i]);
            for (int j = 0; j < pieces; j++) {
                double angle =
                        (kind == Plan.Kind.BACKWARD ? 2 : -2) * Math.PI * (double) (j * k % length) / (double) length;
                double cosine = StrictMath.cos(angle);
                double sine = StrictMath.sin(angle);
                long at = 2 * ((long) j * count + i);
                weights.setAtIndex(JAVA_DOUBLE, at, real ? re * (cosine - sine) : re * cosine - im * sine);
                weights.setAtIndex(
                        JAVA_DOUBLE, at + 1, real ? (mirrored ? re : -re) * (cosine + sine) : re * sine + im * cosine);
            }
        }
    }

    /** Adds one piece's terms to the float64 sums. */
    void add(int piece, Scalars spectrum, MemorySegment sums) {
        Scalars mine = new Scalars(weights.asSlice(2L * Double.BYTES * piece * count), false, 2);
        Scalars to = new Scalars(sums, false, spectrum.parts());
        for (int i = 0; i < count; i++) {
            long at = 2L * places.getAtIndex(JAVA_INT_UNALIGNED, i);
            double re = spectrum.get(at);
            double im = spectrum.get(at + 1);
            double first = mine.get(2L * i);
            double second = mine.get(2L * i + 1);
            if (real) {
                to.set(i, to.get(i) + first * re + second * im);
            } else {
                to.set(2L * i, to.get(2L * i) + first * re - second * im);
                to.set(2L * i + 1, to.get(2L * i + 1) + first * im + second * re);
            }
        }
    }
}
