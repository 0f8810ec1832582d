package org.randnla.internal.io;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
    @Property(tries = 3000, seed = "5")
    void agreesWithTheJdk(
            @ForAll long digits,
            @ForAll @IntRange(max = 60) int shift,
            @ForAll @IntRange(min = -5, max = 25) int scale) {
        BigDecimal number = BigDecimal.valueOf(digits >> shift, scale);
        for (String text : new String[] {number.toPlainString(), number.toString()}) {
            assertEquals(Double.parseDouble(text), Decimals.parse(text.replace('E', 'D')));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "-", ".", "1f", "1d", "0x1p3", "1e", "1e+", "1.2.3", "e5", "NaN", "Infinity", "1 2", "--1"})
    void takesNothingElse(String text) {
        assertEquals(Double.NaN, Decimals.parse(text));
    }
}
