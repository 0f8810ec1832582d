package org.randnla.bindings;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class SonameTest {
    @Test
    void whoeverNeedsTheSystemsOpenBlasDoesNotGetOurs() {
        MemorySegment ours = OpenBlas.symbols().findOrThrow("cblas_dgemm");
        assumeTrue(System.getProperty("randnla.openblas") == null, "a system library is in use");
        long theirs;
        try {
            theirs = SymbolLookup.libraryLookup("libopenblas.so.0", Arena.global())
                    .findOrThrow("cblas_dgemm")
                    .address();
        } catch (IllegalArgumentException notInstalled) {
            theirs = 0;
        }
        assertNotEquals(ours.address(), theirs);
    }

    @Test
    void aCopyThatShowsItsNameIsReplaced(@TempDir Path folder) throws IOException {
        BundledFile file = BundledFile.find(
                        "org/bytedeco/openblas/" + Platform.current().classifier(), "libopenblas.so.0")
                .hidingItsName();
        Path copy = LibraryCache.unpack(folder, "test", List.of(file)).getFirst();
        assertTrue(file.matches(copy));
        try (InputStream original = file.source().openStream()) {
            Files.copy(original, copy, StandardCopyOption.REPLACE_EXISTING);
        }
        assertFalse(file.matches(copy));
        Files.write(copy, Arrays.copyOf(Files.readAllBytes(copy), 300));
        assertFalse(file.matches(copy));
    }
}
