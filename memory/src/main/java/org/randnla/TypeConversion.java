package org.randnla;

import org.randnla.internal.simd.Entrywise;
import org.randnla.internal.simd.Norms;
import org.randnla.internal.simd.StridedStorage;

/** Changes the type of entries, unless that would lose more than rounding does. */
final class TypeConversion {
    private TypeConversion() {}

    static void checkFields(ElementType from, ElementType to) {
        if (from.isComplex() && !to.isComplex()) {
            throw new IllegalArgumentException(
                    "cannot convert " + from + " to " + to + ": the imaginary parts would be lost");
        }
    }

    static void copy(StridedStorage from, StridedStorage to) {
        Entrywise.combine(1, from, 0, to);
        if (to.scalars().single() && !from.scalars().single()) {
            double before = Norms.frobenius(from);
            if (Double.isFinite(before) && !Double.isFinite(Norms.frobenius(to))) {
                throw new IllegalArgumentException("an entry is too large for single precision; the norm is " + before);
            }
            if (before > 0 && before < Float.MIN_NORMAL) {
                throw new IllegalArgumentException(
                        "the entries are too small for single precision; the norm is " + before);
            }
        }
    }
}
