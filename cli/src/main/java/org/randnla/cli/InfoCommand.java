package org.randnla.cli;

import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.Callable;
import org.randnla.Backend;
import org.randnla.Threads;
import org.randnla.fft.Srtt;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Mixin;

/** {@code randnla info}. */
@Command(name = "info", description = "Show the libraries, BLAS kernel, threads and vector width in use.")
final class InfoCommand implements Callable<Integer> {
    @Mixin
    private final GeneralOptions general = new GeneralOptions();

    /** The version that Maven recorded in the library's jar. */
    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() throws IOException {
            return new String[] {"randnla " + version()};
        }
    }

    @Override
    public Integer call() throws IOException {
        long start = System.nanoTime();
        general.applyThreads();
        int bits = Backend.vectorBits();
        general.print(new Report()
                .add("version", "randnla", version())
                .add("java", "Java", Runtime.version().toString())
                .add("libraries", new String[] {Backend.library(), Srtt.library()})
                .addLine("libraries", Backend.library())
                .addLine("", Srtt.library())
                .add("blas", "BLAS", Backend.blasConfiguration())
                .add("blasKernel", "BLAS kernel", Backend.blasKernel())
                .add("threads", "threads", Threads.count())
                .add("vectorBits", bits)
                .addLine("vector width", bits > 0 ? bits + " bits" : "none (scalar kernels)")
                .add("seconds", (System.nanoTime() - start) / 1e9));
        return Main.DONE;
    }

    /** The BLAS, the vector kernels and the number of threads, in one line. */
    static String backend() {
        String[] blas = Backend.blasConfiguration().split(" ", 3);
        int bits = Backend.vectorBits();
        return blas[0] + " " + blas[1] + " (" + Backend.blasKernel() + "), "
                + (bits > 0 ? bits + "-bit vector" : "scalar") + " kernels, " + Threads.count()
                + (Threads.count() == 1 ? " thread" : " threads");
    }

    private static String version() throws IOException {
        Properties pom = new Properties();
        try (InputStream in =
                Backend.class.getResourceAsStream("/META-INF/maven/org.randnla/randnla-memory/pom.properties")) {
            if (in != null) {
                pom.load(in);
            }
        }
        return Objects.requireNonNullElse(pom.getProperty("version"), "unpackaged");
    }
}
