package org.randnla.bench;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import org.randnla.Order;

/** A job on dense data of some shape, which randnla does with its defaults and a script does with its peers. */
public interface DenseProblem {
    /** The jobs, with the scripts that time their peers. */
    enum Job {
        SVD("dense_svd.py"),
        PCA("dense_pca.py"),
        LSTSQ("dense_lstsq.py"),
        KRR("dense_krr.py");

        private final String script;

        Job(String script) {
            this.script = script;
        }

        DenseProblem on(int rows, int columns, Order order, Arena arena) {
            return switch (this) {
                case SVD, PCA -> new ComponentsProblem(this == PCA, rows, columns, order, arena);
                case LSTSQ -> new RegressionProblem(rows, columns, order, arena);
                case KRR -> new KernelRegressionProblem(rows, columns, order, arena);
            };
        }

        PythonPeer peer(PythonPeer.Inputs inputs) {
            return new PythonPeer(script, inputs, PythonPeer.UNTIL_STEADY);
        }
    }

    /** The timed call, whose result stays in {@code arena} to be checked. */
    void solve(Arena arena);

    /** Fails unless the last result is accurate. */
    void check();

    /** Writes the data for the peers, with the answer that they too must reach. */
    void write(Path folder) throws IOException;
}
