package org.randnla.support.distributed;

import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.stream.Stream;
import org.randnla.Matrix;
import org.randnla.Order;

/** Matrices as the column-major arrays that travel between machines. */
final class WireArrays {
    /** 1 GiB. A serialized message must stay below twice that. */
    private static final long MOST_ENTRIES = 1 << 27;

    private WireArrays() {}

    static double[] of(Matrix a) {
        return a.toArray(Order.COLUMN_MAJOR);
    }

    static Matrix matrix(double[] entries, int rows, Arena arena) {
        return Matrix.copyOf(entries, FLOAT64, rows, entries.length / rows, Order.COLUMN_MAJOR, arena);
    }

    static double[][] join(double[][] first, double[]... more) {
        return Stream.concat(Stream.of(first), Stream.of(more)).toArray(double[][]::new);
    }

    /** Refuses what cannot travel. */
    static void checkSize(String what, double entries) {
        if (entries > MOST_ENTRIES) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "%s would have %.0f entries, past the limit of %d for one message",
                    what,
                    entries,
                    MOST_ENTRIES));
        }
    }
}
