package org.randnla.internal.random;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.ElementType.FLOAT64;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.assertSameEntries;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.Order;
import org.randnla.Threads;
import org.randnla.testing.Fixture;
import org.randnla.testing.Layout;

/** Statistical bounds are five standard deviations: a sound generator fails each with probability 6·10⁻⁷. */
class RandomStreamTest extends Fixture {
    private final RandomStream stream = RandomStream.of(7, "test");

    @Test
    void philoxGivesThePublishedAnswer() {
        long[] words = new long[4];
        new Philox(0, 0).generate(0, 0, 0, 0, words);
        assertArrayEquals(
                new long[] {0x16554d9eca36314cL, 0xdb20fe9d672d0fdcL, 0xd7e772cee186176bL, 0x7e68b68aec7ba23bL}, words);
    }

    @ParameterizedTest
    @EnumSource
    void anEntryDependsOnItsPositionAlone(ElementType type) {
        Threads.set(1);
        Matrix whole = stream.gaussian(type, 70_001, 3, arena);
        Threads.set(3);
        assertSameEntries(whole, stream.gaussian(type, 70_001, 3, arena));
        assertSameEntries(
                whole, stream.gaussian(type.toDouble(), 70_001, 3, arena).convert(type, arena));
        for (Layout layout : Layout.values()) {
            Matrix block = layout.garbage(type, 37, 2, arena);
            stream.fillGaussian(1, 65_531, block);
            assertSameEntries(whole.block(65_531, 0, 37, 2), block);
        }
    }

    @Test
    void entriesAreNormalOutToTheTail() {
        int n = 8_000_000;
        double[] sample = stream.gaussian(FLOAT64, n / 4, 4, arena).toArray(Order.COLUMN_MAJOR);
        for (double from = -4.5; from < 4.5; from += 0.25) {
            long count = 0;
            for (double x : sample) {
                count += x >= from && x < from + 0.25 ? 1 : 0;
            }
            double expected = 0;
            for (int step = 0; step < 1000; step++) {
                double x = from + (step + 0.5) * 0.25e-3;
                expected += n * 0.25e-3 * Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
            }
            assertEquals(expected, (double) count, 5 * Math.sqrt(expected), "the bin at " + from);
        }
    }

    @Test
    void complexEntriesAreStandardAndCircular() {
        int n = 400_000;
        Matrix z = stream.gaussian(COMPLEX128, n, 1, arena);
        assertEquals(1, z.frobeniusNorm() / Math.sqrt(n), 2.5 / Math.sqrt(n));
        assertAtMost(5 * Math.sqrt(n), z.transpose().times(z, arena).frobeniusNorm(), "the sum of squares");
    }

    @Test
    void seedsNamesChildrenAndColumnsAreUncorrelated() {
        int n = 100_000;
        Matrix g = stream.gaussian(FLOAT64, n, 2, arena);
        Matrix first = g.columnBlock(0, 1).transpose();
        assertEquals(0, first.times(g.columnBlock(1, 1), arena).get(0, 0), 5 * Math.sqrt(n));
        for (RandomStream other : List.of(
                RandomStream.of(8, "test"),
                RandomStream.of(7, "tesu"),
                stream.child(0),
                RandomStream.of(stream.seed(), "test"))) {
            assertEquals(
                    0, first.times(other.gaussian(FLOAT64, n, 1, arena), arena).get(0, 0), 5 * Math.sqrt(n));
        }
    }
}
