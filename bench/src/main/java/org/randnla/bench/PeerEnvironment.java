package org.randnla.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The conda-forge environment that holds the peers. It is installed on first use, in {@code $RANDNLA_PEERS} if that is set. */
final class PeerEnvironment {
    private static final List<String> PACKAGES = List.of("scikit-learn", "scipy", "libblas=*=*openblas");

    private PeerEnvironment() {}

    static Path python() throws InterruptedException {
        Path prefix = prefix();
        Path python = prefix.resolve("bin/python");
        if (!Files.isExecutable(python)) {
            install(prefix);
        }
        return python;
    }

    private static Path prefix() {
        String given = System.getenv("RANDNLA_PEERS");
        String cache = Objects.requireNonNullElse(
                System.getenv("XDG_CACHE_HOME"), System.getProperty("user.home") + "/.cache");
        return given != null ? Path.of(given) : Path.of(cache, "randnla-peers");
    }

    private static void install(Path prefix) throws InterruptedException {
        List<String> command = new ArrayList<>(List.of("micromamba", "create", "--yes", "--quiet"));
        command.addAll(List.of("--prefix", prefix.toString(), "--override-channels", "--channel", "conda-forge"));
        command.addAll(PACKAGES);
        String advice = "install " + String.join(", ", PACKAGES)
                + " from conda-forge, and set RANDNLA_PEERS to that environment";
        System.err.println("bench: installing the peers in " + prefix);
        try {
            Process process = new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            if (process.waitFor() != 0) {
                throw new IllegalStateException("micromamba failed; " + advice);
            }
        } catch (IOException absent) {
            throw new IllegalStateException("the peers are missing, and so is micromamba; " + advice, absent);
        }
    }
}
