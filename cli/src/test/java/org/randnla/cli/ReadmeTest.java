package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.randnla.testing.Expect.assertContains;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.randnla.ElementType;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.SharedData;

class ReadmeTest extends CommandFixture {
    private static String find(String regex, String text) {
        Matcher match = Pattern.compile(regex, Pattern.DOTALL).matcher(text);
        assertTrue(match.find(), regex);
        return match.group(1);
    }

    @Test
    void theExampleCompilesAndRunsWithTheStatedFlags() throws Exception {
        String readme = Files.readString(SharedData.projectRoot().resolve("README.md"));
        Path source = Files.writeString(folder.resolve("Example.java"), find("```java\n(.*?)```", readme));
        Path matrix = save("a.npy", withSpectrum(ElementType.FLOAT64, 400, 300, j -> j <= 50 ? 7.5 : 0));
        List<String> arguments = new ArrayList<>(
                List.of(find("`(--enable-native-access[^`]*)`", readme).split(" ", -1)));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), source.toString(), matrix.toString()));
        assertEquals(7.5, Double.parseDouble(find("largest (\\S+),", ChildJvm.java(arguments))), 1e-12);
    }

    @Test
    void theLaunchersFlagsGiveVectorKernelsAndNoWarning() throws Exception {
        String launcher = Files.readString(SharedData.projectRoot().resolve("scripts/launch.sh"));
        List<String> arguments = new ArrayList<>(List.of(
                find("(--enable-native-access\\S+ --add-exports\\S+)", launcher).split(" ", -1)));
        arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName(), "info"));
        String output = ChildJvm.java(arguments);
        assertTrue(output.startsWith("randnla"), output);
        assertContains(output, " bits");
    }
}
