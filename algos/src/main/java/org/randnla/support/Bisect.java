package org.randnla.support;

import java.util.function.DoublePredicate;

/** Bisection on the real line. */
public final class Bisect {
    private Bisect() {}

    /**
     * The point at which a predicate that is false at {@code low} and true at {@code high} becomes true, to within 2⁻⁵⁶
     * of their distance.
     */
    public static double first(double low, double high, DoublePredicate holds) {
        double fails = low;
        double passes = high;
        for (int step = 0; step < 56; step++) {
            double middle = fails / 2 + passes / 2;
            if (holds.test(middle)) {
                passes = middle;
            } else {
                fails = middle;
            }
        }
        return passes;
    }
}
