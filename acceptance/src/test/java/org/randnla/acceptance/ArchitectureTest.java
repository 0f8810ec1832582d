package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.randnla.spark.SparkSvd;

class ArchitectureTest {
    /** The table is an order, so to follow it is to have no cycle. */
    @Test
    void packagesUseOnlyWhatThePageAllows() throws Exception {
        List<Layer> layers = Layer.all();
        List<String> order = layers.stream().map(Layer::name).toList();
        assertEquals(
                new TreeSet<>(order),
                Shipped.classes().stream().map(Class::getPackageName).collect(Collectors.toCollection(TreeSet::new)));

        List<String> forbidden = new ArrayList<>();
        for (MatchResult use : uses()) {
            int from = order.indexOf(use.group(1));
            int to = order.indexOf(use.group(2));
            if (to > from
                    || (layers.get(to).isFamily()
                            && !layers.get(from).families().contains(use.group(2)))) {
                forbidden.add(use.group(1) + " uses " + use.group(2));
            }
        }
        assertEquals(List.of(), forbidden);
    }

    @Test
    void noPackageUsesALaterTier() throws IOException {
        assertEquals(
                List.of(),
                uses().stream()
                        .filter(use -> Layer.tierOf(use.group(2)) > Layer.tierOf(use.group(1)))
                        .map(use -> use.group(1) + " uses " + use.group(2))
                        .toList());
    }

    @Test
    void theTableListsTheTiersInOrder() throws IOException {
        List<String> order = Layer.all().stream().map(Layer::name).toList();
        assertEquals(
                order.stream().sorted(Comparator.comparingInt(Layer::tierOf)).toList(), order);
        assertEquals(
                List.of(0, 1, 2, 3, 4),
                order.stream().map(Layer::tierOf).distinct().toList());
    }

    /** Each dependence between two packages: group 1 uses group 2. */
    private static List<MatchResult> uses() throws IOException {
        StringWriter report = new StringWriter();
        String[] arguments = Stream.concat(
                        Stream.of(
                                "--multi-release",
                                "base",
                                "--ignore-missing-deps",
                                "-verbose:package",
                                "--module-path",
                                Shipped.locationOf(org.jspecify.annotations.NullMarked.class)
                                        .toString()),
                        Shipped.modules().stream().map(Path::toString))
                .toArray(String[]::new);
        assertEquals(
                0,
                ToolProvider.findFirst("jdeps")
                        .orElseThrow()
                        .run(new PrintWriter(report), new PrintWriter(report), arguments),
                report::toString);
        List<MatchResult> uses = Pattern.compile("(?m)^ +(org\\.randnla\\S*) +-> (org\\.randnla\\S*)")
                .matcher(report.toString())
                .results()
                .toList();
        assertTrue(uses.size() > Layer.all().size(), report::toString);
        return uses;
    }

    @Test
    void modulesExportWhatThePageSays() throws IOException {
        Set<String> exported = ModuleFinder.of(Shipped.modules().subList(0, 4).toArray(Path[]::new)).findAll().stream()
                .flatMap(module -> module.descriptor().exports().stream())
                .filter(export -> !export.isQualified())
                .map(ModuleDescriptor.Exports::source)
                .collect(Collectors.toCollection(HashSet::new));
        exported.add(SparkSvd.class.getPackageName());
        assertEquals(Layer.exportedNames(), exported);
    }
}
