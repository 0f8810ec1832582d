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
            if (!Double.isFinite(Norms.frobenius(to)) && hasOverflowed(from, to)) {
                throw new IllegalArgumentException("an entry is too large for single precision; the norm is " + before);
            }
            if (before > 0 && before < Float.MIN_NORMAL) {
                throw new IllegalArgumentException(
                        "the entries are too small for single precision; the norm is " + before);
            }
        }
    }

    /** Whether a finite scalar has become infinite. */
    private static boolean hasOverflowed(StridedStorage from, StridedStorage to) {
        for (long j = 0; j < from.columns(); j++) {
            for (long i = 0; i < from.rows(); i++) {
                for (int part = 0; part < from.scalars().parts(); part++) {
                    if (Double.isFinite(from.scalars().get(from.at(i, j) + part))
                            && Double.isInfinite(to.scalars().get(to.at(i, j) + part))) {
                        return true;
                    }
                }
            }
        }
        return false;
    }
}
