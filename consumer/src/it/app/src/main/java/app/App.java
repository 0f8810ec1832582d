package app;

import java.lang.foreign.Arena;
import org.randnla.Backend;
import org.randnla.ElementType;
import org.randnla.Matrix;
import org.randnla.SparseBuilder;
import org.randnla.SparseMatrix;
import org.randnla.estimate.Trace;
import org.randnla.factor.PivotedQr;
import org.randnla.fft.Srtt;
import org.randnla.graph.SparseCholesky;
import org.randnla.hierarchical.Compression;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelNystrom;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.solve.LeastSquares;

/** A user's program, which calls each family on diag(1, 1/2, 1/3, …) and fails on a wrong answer. */
public final class App {
    private static final int ORDER = 300;

    private App() {}

    public static void main(String[] args) {
        try (Arena arena = Arena.ofConfined();
                SparseBuilder builder = SparseMatrix.builder(ElementType.FLOAT64, ORDER, ORDER)) {
            double trace = 0;
            for (int i = 0; i < ORDER; i++) {
                builder.add(i, i, 1.0 / (i + 1));
                trace += 1.0 / (i + 1);
            }
            SparseMatrix a = builder.build(arena);
            Matrix dense = a.toDense(arena);
            Matrix b = dense.columnBlock(7, 1);
            RandomizedSvd svd = RandomizedSvd.rank(2).embedding(Srtt.kind());
            expect(0.5, svd.compute(dense, arena).singularValues()[1]);
            expect(0.5, PivotedQr.rank(2).compute(dense, arena).diagonal()[1]);
            expect(1, LeastSquares.defaults().solve(a, b, arena).x().get(7, 0));
            expect(1, SparseCholesky.defaults().factor(a, arena).solve(b, arena).x().get(7, 0));
            expect(1, Compression.rank(2).hbs(a, arena).factor(arena).solve(b, arena).get(7, 0));
            expect(trace, Trace.products(ORDER).compute(a).value());
            expect(1, KernelNystrom.rank(3).compute(Kernel.linear().matrix(b, arena), arena).rank());
        }
        expect(1, Integer.signum(Backend.vectorBits()));
    }

    private static void expect(double expected, double actual) {
        if (!(Math.abs(expected - actual) <= 1e-7)) {
            throw new AssertionError(actual + " is not " + expected);
        }
    }
}
