package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.SharedData;

class ManualTest {
    /** What an example may take as given. */
    private static final String GIVEN = """
            import static org.randnla.ElementType.FLOAT64;
            import module java.base;
            import org.apache.spark.ml.Pipeline;
            import org.apache.spark.ml.PipelineStage;
            import org.apache.spark.mllib.linalg.distributed.RowMatrix;
            import org.apache.spark.sql.Dataset;
            IMPORTS
            class Examples {
                Arena arena;
                Matrix a, b, block, c, data, firstColumn, firstRow, newData, newRows, others, points, targets, weights, x;
                Graph graph;
                HierarchicalMatrix loose;
                Kernel kernel;
                LinearOperator inverse;
                EntrySource entries;
                Dataset<?> dataset;
                Path path;
                int first, k, m, n;
                long seed;
                double mu;
            """;

    private static List<Path> files(String folder, String ending) throws IOException {
        try (Stream<Path> files = Files.walk(SharedData.projectRoot().resolve(folder))) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        }
    }

    private static List<String> findAll(String regex, Path file) throws IOException {
        return Pattern.compile(regex, Pattern.DOTALL)
                .matcher(Files.readString(file))
                .results()
                .map(match -> match.group(1))
                .toList();
    }

    @Test
    void everyExampleInThePagesAndTheJavadocCompiles(@TempDir Path folder) throws IOException {
        List<String> examples = new ArrayList<>();
        for (Path page : files("docs", ".md")) {
            examples.addAll(findAll("```java\n(?!import)(.*?)```", page));
        }
        for (String module : List.of("memory", "algos", "fft", "spark")) {
            for (Path source : files(module + "/src/main", ".java")) {
                findAll("\\{@snippet :\n(.*?)\n \\* \\}\n(?= \\*(?:\n|/))", source)
                        .forEach(snippet -> examples.add(snippet.replaceAll("(?m)^ \\*", "")));
            }
        }
        assertTrue(examples.size() > 30);
        StringBuilder source = new StringBuilder(GIVEN.replace(
                "IMPORTS",
                Layer.exportedNames().stream()
                        .map(name -> "import " + name + ".*;")
                        .collect(Collectors.joining("\n"))));
        for (int i = 0; i < examples.size(); i++) {
            source.append("void example%d() throws Exception {\n%s\n}\n".formatted(i, examples.get(i)));
        }
        Path file = Files.writeString(folder.resolve("Examples.java"), source.append('}'));
        StringWriter errors = new StringWriter();
        int status = ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                        new PrintWriter(errors),
                        new PrintWriter(errors),
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        file.toString());
        assertEquals(0, status, errors::toString);
    }

    @Test
    void theFirstProgramPrintsWhatItsPageSays(@TempDir Path folder) throws Exception {
        Path page = SharedData.projectRoot().resolve("docs/getting-started.md");
        Path source = Files.writeString(
                folder.resolve("First.java"),
                findAll("```java\n(import.*?)```", page).getFirst());
        List<String> arguments = new ArrayList<>(
                List.of(findAll("\njava (.*?) -cp", page).getFirst().split(" ", -1)));
        arguments.addAll(
                List.of("-Duser.language=en", "-cp", System.getProperty("java.class.path"), source.toString()));
        String output = ChildJvm.java(arguments);
        assertTrue(output.endsWith(findAll("```text\n(.*?)```", page).getFirst()), output);
    }

    @Test
    void everyRecommendedCallExists() throws IOException {
        String api = Files.readString(SharedData.projectRoot().resolve("acceptance/api.txt"));
        List<String> calls =
                findAll("`([A-Z]\\w+\\.\\w+\\()", SharedData.projectRoot().resolve("docs/which-method.md"));
        assertTrue(calls.size() > 20);
        calls.forEach(call -> assertTrue(api.contains(call.replace(".", ": static ")), call));
    }

    @Test
    void everyLinkLeadsSomewhere() throws IOException {
        List<Path> pages = new ArrayList<>(files("docs", ".md"));
        pages.add(SharedData.projectRoot().resolve("README.md"));
        for (Path page : pages) {
            for (String link : findAll("\\]\\((?!https:)([^)]+)\\)", page)) {
                Matcher parts = Pattern.compile("([^#]*)#?(.*)").matcher(link);
                assertTrue(parts.matches());
                Path target = parts.group(1).isEmpty() ? page : page.resolveSibling(parts.group(1));
                assertTrue(Files.exists(target), page + ": " + link);
                if (!parts.group(2).isEmpty()) {
                    List<String> anchors = findAll("\n#+ ([^\n]+)", target).stream()
                            .map(title -> title.toLowerCase(Locale.ROOT).replace(' ', '-'))
                            .toList();
                    assertTrue(anchors.contains(parts.group(2)), page + ": " + link);
                }
            }
        }
    }

    @Test
    void theTableOfNamesNamesWhatExists() throws IOException {
        String api = Files.readString(SharedData.projectRoot().resolve("acceptance/api.txt"));
        for (String ours :
                findAll("\\| (`[^|\n]*) \\|\n", SharedData.projectRoot().resolve("docs/names.md"))) {
            for (String name : ours.split("[`., ]+", -1)) {
                assertTrue(name.isEmpty() || api.contains("." + name + ": ") || api.contains(" " + name + "("), name);
            }
        }
    }
}
