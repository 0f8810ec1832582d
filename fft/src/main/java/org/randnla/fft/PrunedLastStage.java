package org.randnla.fft;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import java.lang.foreign.MemorySegment;
import org.randnla.internal.Scratch;
import org.randnla.internal.simd.Scalars;
import org.randnla.internal.simd.SignPattern;

/**
 * The last stage of a decimation-in-time FFT of length N = pq, computed for chosen outputs only. From the transforms Fⱼ
 * of the q interleaved subsequences, output k is the sum of exp(∓2πijk/N)·Fⱼ[k mod p]. For a real signal it gives the
 * Hartley transform, which is Re − Im of the Fourier transform.
 */
final class PrunedLastStage {
    private final boolean real;
    private final int count;
    private final MemorySegment bins;

    /**
     * Two numbers for each subsequence and result: a complex weight, or else the weights of a real and an imaginary
     * part.
     */
    private final MemorySegment weights;

    /** The results are the first {@code count} of some {@link SignPattern} codes, and are divided by their phases. */
    PrunedLastStage(Plan.Kind kind, int shortLength, int subsequences, int[] codes, int count, Scratch scratch) {
        this.real = kind == Plan.Kind.REAL_FORWARD;
        this.count = count;
        bins = scratch.allocateUnconfined(count, Integer.BYTES);
        weights = scratch.allocateUnconfined(2L * subsequences * count, Double.BYTES);
        long length = (long) shortLength * subsequences;
        for (int i = 0; i < count; i++) {
            long k = SignPattern.row(codes[i]);
            int bin = (int) (k % shortLength);
            // The upper half of a real signal's transform mirrors the lower, conjugated.
            boolean mirrored = real && bin > shortLength - bin;
            bins.setAtIndex(JAVA_INT, i, mirrored ? shortLength - bin : bin);
            double re = SignPattern.real(codes[i]);
            double im = -SignPattern.imaginary(codes[i]);
            for (int j = 0; j < subsequences; j++) {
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

    /** Adds one subsequence's terms to the float64 sums. */
    void add(int subsequence, Scalars spectrum, MemorySegment sums) {
        Scalars twiddles = new Scalars(weights.asSlice(2L * Double.BYTES * subsequence * count), false, 2);
        Scalars to = new Scalars(sums, false, spectrum.parts());
        for (int i = 0; i < count; i++) {
            long at = 2L * bins.getAtIndex(JAVA_INT_UNALIGNED, i);
            double re = spectrum.get(at);
            double im = spectrum.get(at + 1);
            double first = twiddles.get(2L * i);
            double second = twiddles.get(2L * i + 1);
            if (real) {
                to.set(i, to.get(i) + first * re + second * im);
            } else {
                to.set(2L * i, to.get(2L * i) + first * re - second * im);
                to.set(2L * i + 1, to.get(2L * i + 1) + first * im + second * re);
            }
        }
    }
}
