package org.randnla;

import java.lang.foreign.MemorySegment;
import java.util.Locale;
import org.randnla.internal.simd.Scalars;

/** The type of a matrix's entries. A complex entry is its real part followed by its imaginary part. */
public enum ElementType {
    /** Double precision. */
    FLOAT64,
    /** Single precision. */
    FLOAT32,
    /** A pair of doubles. */
    COMPLEX128,
    /** A pair of floats. */
    COMPLEX64;

    /** The size of one entry in bytes: 4, 8 or 16. */
    public int bytes() {
        return (isSingle() ? Float.BYTES : Double.BYTES) * (isComplex() ? 2 : 1);
    }

    /** Whether entries have an imaginary part. */
    public boolean isComplex() {
        return this == COMPLEX128 || this == COMPLEX64;
    }

    /** Whether entries are made of floats. */
    public boolean isSingle() {
        return this == FLOAT32 || this == COMPLEX64;
    }

    /** The machine epsilon ε, the distance from 1 to the next number: 2⁻⁵² or 2⁻²³. */
    public double epsilon() {
        return isSingle() ? Math.ulp(1f) : Math.ulp(1d);
    }

    /** The real type of this precision. */
    public ElementType toReal() {
        return isSingle() ? FLOAT32 : FLOAT64;
    }

    /** The complex type of this precision. */
    public ElementType toComplex() {
        return isSingle() ? COMPLEX64 : COMPLEX128;
    }

    /** The single-precision type that is real or complex as this one is. */
    public ElementType toSingle() {
        return isComplex() ? COMPLEX64 : FLOAT32;
    }

    /** The double-precision type that is real or complex as this one is. */
    public ElementType toDouble() {
        return isComplex() ? COMPLEX128 : FLOAT64;
    }

    /** NumPy's name, such as {@code float64}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }

    Scalars scalars(MemorySegment data) {
        return new Scalars(data, isSingle(), isComplex() ? 2 : 1);
    }

    void checkReadableAsReal() {
        if (isComplex()) {
            throw new IllegalStateException(
                    "a " + this + " entry cannot be read as a real number; use getReal and getImaginary");
        }
    }

    void checkHolds(double real, double imaginary) {
        if (imaginary != 0 && !isComplex()) {
            throw new IllegalArgumentException("imaginary is " + imaginary + ", but the matrix is " + this);
        }
        if (overflows(real) || overflows(imaginary)) {
            throw new IllegalArgumentException(
                    "the value " + (overflows(real) ? real : imaginary) + " is too large for " + this);
        }
    }

    private boolean overflows(double value) {
        return isSingle() && Double.isFinite(value) && Float.isInfinite((float) value);
    }
}
