package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import org.randnla.Matrix;
import org.randnla.Order;

/** Matrices as the column-major arrays that are sent between machines. */
final class WireArrays {
    /** 1 GiB. A serialized message must stay below twice that. */
    private static final long MAX_ENTRIES = 1 << 27;

    private WireArrays() {}

    static double[] of(Matrix a) {
        return a.toArray(Order.COLUMN_MAJOR);
    }

    static Matrix matrix(double[] entries, int rows, Arena arena) {
        return Matrix.copyOf(entries, FLOAT64, rows, entries.length / rows, Order.COLUMN_MAJOR, arena);
    }

    /** Adds {@code term} to {@code sum}, entry by entry. */
    static void add(double[] term, double[] sum) {
        for (int e = 0; e < sum.length; e++) {
            sum[e] += term[e];
        }
    }

    /** Refuses an array that is too large for one message. */
    static void checkSize(String what, double entries) {
        if (entries > MAX_ENTRIES) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "%s would have %.0f entries, past the limit of %d for one message",
                    what,
                    entries,
                    MAX_ENTRIES));
        }
    }
}
