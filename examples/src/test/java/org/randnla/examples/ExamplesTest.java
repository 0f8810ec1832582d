package org.randnla.examples;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertAtMost;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.SharedData;

class ExamplesTest {
    private static String run(Class<?> example, String... args) throws Exception {
        List<String> arguments = new ArrayList<>(List.of(
                "--enable-native-access=ALL-UNNAMED",
                ChildJvm.VECTORS,
                "-cp",
                System.getProperty("java.class.path"),
                example.getName()));
        arguments.addAll(List.of(args));
        return ChildJvm.java(arguments);
    }

    private static double number(String regex, String output) {
        Matcher match = Pattern.compile(regex).matcher(output);
        assertTrue(match.find(), output);
        return Double.parseDouble(match.group(1));
    }

    @Test
    void theBoundaryIntegralGivesTheExactPotential() throws Exception {
        String output = run(BoundaryIntegral.class);
        assertEquals(Math.log(Math.hypot(1.8, 1.3)), number("potential (\\S+),", output), 1e-9);
        assertAtMost(25, number("in (\\d+)%", output), "the storage in percent");
    }

    @Test
    void theDigitsAreRecognized() throws Exception {
        String output = run(
                Digits.class,
                SharedData.path("dense/optdigits.tra").toString(),
                SharedData.path("dense/optdigits.tes").toString());
        assertAtMost(0.02, 1 - number("test accuracy (\\S+)", output), "the fraction of mistakes");
    }
}
