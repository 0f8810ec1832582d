package org.randnla.support;

import java.util.function.DoublePredicate;

/** Bisection on the real line. */
public final class Bisect {
    private Bisect() {}

    /** Where a test that fails at {@code low} and holds at {@code high} starts to hold, to 2⁻⁵⁶ of their distance. */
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
