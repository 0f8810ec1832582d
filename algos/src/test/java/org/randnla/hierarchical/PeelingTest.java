package org.randnla.hierarchical;

import static org.randnla.ElementType.COMPLEX128;
import static org.randnla.testing.Expect.assertAtMost;
import static org.randnla.testing.Expect.distance;

import org.junit.jupiter.api.Test;
import org.randnla.Matrix;
import org.randnla.support.RunContext;

class PeelingTest extends CompressionContract {
    @Override
    HierarchicalMatrix compress(Compression settings, Matrix a) {
        return settings.hodlr(opaque(a), arena);
    }

    @Test
    void aSecondAttemptAddsToTheFirst() {
        Matrix a = smooth(COMPLEX128, 300);
        ProbedOperator probed = new ProbedOperator(a, ClusterTree.ofRange(300, 20), 1e-10, RunContext.DEFAULT, arena);
        Peeling peeling = new Peeling(probed, new Compressor.Ranks(100, 4), RunContext.DEFAULT, arena);
        for (double error : new double[] {1e-2, 1e-9}) {
            assertAtMost(
                    1.3 * error,
                    distance(
                            a,
                            entriesOf(peeling.attempt(error, RunContext.DEFAULT, arena)
                                    .operator())),
                    "the error");
        }
    }
}
