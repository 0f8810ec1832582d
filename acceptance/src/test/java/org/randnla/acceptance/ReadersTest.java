package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Replays the fuzzer's seeds and what it has found. A name begins with {@code good} if the reader must accept the file. */
class ReadersTest {
    @ParameterizedTest
    @ValueSource(strings = {"npy", "market", "text", "sketch"})
    void onlyTheGoodFilesAreAccepted(String reader) throws IOException {
        try (Stream<Path> listing = Files.list(Path.of("src/test/resources/fuzz", reader))) {
            List<Path> files = listing.toList();
            assertFalse(files.isEmpty());
            for (Path file : files) {
                assertEquals(
                        file.getFileName().toString().startsWith("good"),
                        Readers.read(reader, Files.readAllBytes(file)),
                        file::toString);
            }
        }
    }
}
