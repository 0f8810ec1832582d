package org.randnla.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.testing.Expect.assertContains;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.Strictness;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;
import org.randnla.Matrix;
import org.randnla.io.Npy;
import org.randnla.testing.Fixture;

/** Runs the command in this JVM. */
abstract class CommandFixture extends Fixture {
    static final Gson GSON = new GsonBuilder().setStrictness(Strictness.STRICT).create();

    @TempDir
    Path folder;

    record Run(int status, String out, String err) {
        JsonObject json() {
            assertEquals(1, out.lines().count(), err);
            return GSON.fromJson(out, JsonObject.class);
        }
    }

    static Run run(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Arrays.stream(args).map(Object::toString).toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }

    static void assertBadInput(Run run, String... parts) {
        assertEquals(2, run.status(), run.err());
        assertEquals("", run.out());
        assertEquals(1, run.err().lines().count(), run.err());
        assertContains(run.err(), parts);
    }

    Path save(String name, Matrix a) throws IOException {
        Npy.write(folder.resolve(name), a);
        return folder.resolve(name);
    }

    Matrix load(String name) throws IOException {
        return Npy.read(folder.resolve(name), arena);
    }
}
