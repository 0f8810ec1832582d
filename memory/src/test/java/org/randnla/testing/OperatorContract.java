package org.randnla.testing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.testing.Expect.assertClose;
import static org.randnla.testing.Expect.assertRefused;
import static org.randnla.testing.Expect.assertSameEntries;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;

/** What every {@link LinearOperator} does, for all four types and every layout. Each operator's test inherits it. */
public abstract class OperatorContract extends Fixture {
    /** An operator, and its entries found without its products. */
    public record Subject(LinearOperator operator, Matrix entries) {}

    protected abstract Subject create(ElementType type, int rows, int columns);

    @ParameterizedTest
    @EnumSource
    public void multipliesBlocksOfEveryLayout(ElementType type) {
        for (int[] shape : new int[][] {{7, 3}, {3, 7}, {1, 5}, {5, 1}, {1, 1}, {23, 131}}) {
            Subject subject = create(type, shape[0], shape[1]);
            LinearOperator a = subject.operator();
            assertEquals(type, a.type());
            for (int width : new int[] {0, 1, 3, 8, 11}) {
                Matrix x = random(type, shape[1], width);
                Matrix z = random(type, shape[0], width);
                Matrix ax = product(subject.entries(), x);
                Matrix az = product(subject.entries().adjoint(), z);
                for (Layout in : Layout.values()) {
                    for (Layout out : Layout.values()) {
                        Matrix input = in.copyOf(x, arena);
                        Matrix y = out.garbage(type, shape[0], width, arena);
                        a.apply(input.asReadOnly(), y);
                        assertNear(ax, y, subject.entries().frobeniusNorm() * x.frobeniusNorm());
                        assertSameEntries(x, input);

                        Matrix w = out.garbage(type, shape[1], width, arena);
                        a.applyAdjoint(in.copyOf(z, arena).asReadOnly(), w);
                        assertNear(az, w, subject.entries().frobeniusNorm() * z.frobeniusNorm());
                    }
                }
            }
        }
    }

    private static void assertNear(Matrix expected, Matrix actual, double scale) {
        Expect.assertAtMost(8 * actual.type().epsilon() * scale, Expect.distance(expected, actual), "the error");
    }

    @ParameterizedTest
    @EnumSource
    public void hasAnAdjoint(ElementType type) {
        Subject subject = create(type, 7, 3);
        assertClose(subject.entries().adjoint(), entriesOf(subject.operator().adjoint()), 10);
        assertClose(subject.entries(), entriesOf(subject.operator().adjoint().adjoint()), 10);
    }

    @ParameterizedTest
    @EnumSource
    public void refusesBlocksThatDoNotFit(ElementType type) {
        LinearOperator a = create(type, 7, 3).operator();
        ElementType other = type.isSingle() ? type.toDouble() : type.toSingle();
        Matrix y = random(type, 7, 2);
        assertRefused(() -> a.apply(random(other, 3, 2), y), type.toString(), other.toString());
        assertRefused(() -> a.apply(random(type, 3, 2), random(other, 7, 2)), type.toString(), other.toString());
        assertRefused(() -> a.apply(random(type, 4, 2), y), "7x3", "4x2");
        assertRefused(() -> a.apply(random(type, 3, 1), y), "7x1", "7x2");
        assertRefused(() -> a.applyAdjoint(random(type, 3, 2), y), "3x7", "3x2");
        assertRefused(() -> a.apply(random(type, 3, 2), y.asReadOnly()), "read-only");
        assertRefused(() -> a.apply(y.rowBlock(2, 3), y), "overlaps");
    }
}
