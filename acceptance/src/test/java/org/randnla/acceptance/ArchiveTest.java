package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.testing.ChildJvm;
import org.randnla.testing.SharedData;

@EnabledOnOs({OS.LINUX, OS.MAC})
class ArchiveTest {
    @Test
    void theCommandRunsFromItsArchiveInAFolderWithASpace(@TempDir Path temporary) throws Exception {
        File[] archives = SharedData.projectRoot()
                .resolve("cli/target")
                .toFile()
                .listFiles((_, name) -> name.endsWith(".tar.gz"));
        assumeTrue(archives.length > 0 || System.getenv("CI") != null, "the archive is made in the phase verify");
        Path folder = Files.createDirectory(temporary.resolve("a folder"));
        ChildJvm.run(List.of("tar", "-xzf", archives[0].toString(), "--strip-components=1", "-C", folder.toString()));
        String output = ChildJvm.run(List.of(folder.resolve("bin/randnla").toString(), "info"));
        assertTrue(output.matches("(?s)randnla +\\d.* bits.*"), output);
    }
}
