package org.randnla.bindings;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryCacheTest {
    @TempDir
    Path folder;

    private BundledFile bundle(String content) throws IOException {
        return BundledFile.at(
                "library.so",
                Files.writeString(folder.resolve("source"), content).toUri().toURL());
    }

    private Path unpack(BundledFile file) throws IOException {
        return LibraryCache.unpack(folder.resolve("a cache"), "test", List.of(file))
                .getFirst();
    }

    @Test
    void aDamagedCopyIsReplacedAndOtherContentGoesElsewhere() throws IOException {
        BundledFile file = bundle("first");
        Path copy = unpack(file);
        Files.writeString(copy, "fir");
        assertEquals("first", Files.readString(unpack(file)));
        assertNotEquals(copy, unpack(bundle("second")));
    }

    @Test
    void racingUnpackersEachSeeAWholeFile() throws Exception {
        String content = "x".repeat(1 << 22);
        BundledFile file = bundle(content);
        Callable<Long> size = () -> Files.size(unpack(file));
        try (ExecutorService pool = Executors.newFixedThreadPool(8)) {
            for (Future<Long> seen : pool.invokeAll(Collections.nCopies(8, size))) {
                assertEquals(content.length(), seen.get());
            }
        }
        assertArrayEquals(
                new String[] {"library.so"}, unpack(file).getParent().toFile().list());
    }

    @Test
    void platformsAreNamedAsTheirJarsAre() {
        assertEquals("linux-x86_64", Platform.of("Linux", "amd64").classifier());
        assertEquals("macosx-arm64", Platform.of("Mac OS X", "aarch64").classifier());
        assertEquals("windows-x86_64", Platform.of("Windows 11", "amd64").classifier());
        assertTrue(assertThrows(IllegalStateException.class, () -> Platform.of("AIX", "ppc64"))
                .getMessage()
                .contains("aix-ppc64"));
    }
}
