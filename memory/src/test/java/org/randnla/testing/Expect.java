package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.foreign.Arena;
import org.junit.jupiter.api.function.Executable;
import org.randnla.Matrix;
import org.randnla.StoredMatrix;

/** Assertions, all of which fail on NaN. */
public final class Expect {
    private Expect() {}

    public static void assertAtMost(double bound, double value, String what) {
        assertTrue(value <= bound, () -> what + " is " + value + ", above " + bound);
    }

    /** The Frobenius distance, entry by entry. */
    public static double distance(StoredMatrix a, StoredMatrix b) {
        assertEquals(a.rows() + "x" + a.columns(), b.rows() + "x" + b.columns());
        double distance = 0;
        for (int j = 0; j < a.columns(); j++) {
            for (int i = 0; i < a.rows(); i++) {
                double real = a.getReal(i, j) - b.getReal(i, j);
                distance = Math.hypot(distance, Math.hypot(real, a.getImaginary(i, j) - b.getImaginary(i, j)));
            }
        }
        return distance;
    }

    public static void assertSameEntries(StoredMatrix expected, StoredMatrix actual) {
        assertAtMost(0, distance(expected, actual), "the distance");
    }

    /** Within this multiple of the actual type's ε, relative to the expected norm. */
    public static void assertClose(StoredMatrix expected, StoredMatrix actual, double epsilons) {
        assertAtMost(
                epsilons * actual.type().epsilon() * expected.frobeniusNorm(),
                distance(expected, actual),
                "the distance");
    }

    public static void assertOrthonormal(Matrix q) {
        try (Arena arena = Arena.ofConfined()) {
            Matrix precise = q.convert(q.type().toDouble(), arena);
            Matrix identity = Matrix.identity(precise.type(), q.columns(), q.columns(), arena);
            double loss = distance(identity, precise.adjoint().times(precise, arena));
            assertAtMost(60 * q.type().epsilon() * Math.sqrt(q.columns()), loss, "the loss of orthogonality");
        }
    }

    /** An {@link IllegalArgumentException} whose message has all the parts. */
    public static void assertRefused(Executable call, String... parts) {
        assertFails(IllegalArgumentException.class, call, parts);
    }

    public static void assertFails(Class<? extends Throwable> type, Executable call, String... parts) {
        assertContains(assertThrows(type, call).getMessage(), parts);
    }

    public static void assertContains(String text, String... parts) {
        for (String part : parts) {
            assertTrue(text.contains(part), () -> "no '" + part + "' in: " + text);
        }
    }
}
