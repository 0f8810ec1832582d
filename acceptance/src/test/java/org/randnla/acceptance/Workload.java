package org.randnla.acceptance;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.randnla.ElementType.FLOAT64;

import java.lang.foreign.Arena;
import java.util.function.Consumer;
import org.randnla.Matrix;
import org.randnla.estimate.Eigenpairs;
import org.randnla.estimate.Estimate;
import org.randnla.estimate.ExtremeEigenvalues;
import org.randnla.estimate.Trace;
import org.randnla.factor.PivotedQr;
import org.randnla.factor.Qr;
import org.randnla.factor.RandomizedUtv;
import org.randnla.factor.Utv;
import org.randnla.fft.Srtt;
import org.randnla.fft.Toeplitz;
import org.randnla.graph.LaplacianSolver;
import org.randnla.graph.SparseCholesky;
import org.randnla.hierarchical.Compression;
import org.randnla.hierarchical.HierarchicalFactorization;
import org.randnla.hierarchical.HierarchicalMatrix;
import org.randnla.kernel.Kernel;
import org.randnla.kernel.KernelApproximation;
import org.randnla.kernel.KernelMatrix;
import org.randnla.kernel.KernelModel;
import org.randnla.kernel.KernelNystrom;
import org.randnla.kernel.KernelRidge;
import org.randnla.lowrank.Cur;
import org.randnla.lowrank.Eigendecomposition;
import org.randnla.lowrank.Nystrom;
import org.randnla.lowrank.Pca;
import org.randnla.lowrank.RandomizedId;
import org.randnla.lowrank.RandomizedPca;
import org.randnla.lowrank.RandomizedSvd;
import org.randnla.lowrank.SingleViewSvd;
import org.randnla.lowrank.StreamingSketch;
import org.randnla.lowrank.Svd;
import org.randnla.sketch.EmbeddingKind;
import org.randnla.solve.ConjugateGradient;
import org.randnla.solve.Gmres;
import org.randnla.solve.LeastSquares;
import org.randnla.solve.LeastSquaresSolver;
import org.randnla.solve.LinearSystem;
import org.randnla.solve.Lu;
import org.randnla.solve.Solution;

/** A call of one family. It returns a check of its result, which reads that result again each time it runs. */
enum Workload {
    SKETCH {
        @Override
        Runnable start(Problem p, Arena arena) {
            return sketch(EmbeddingKind.sparseSign(), p, arena);
        }
    },
    SRTT {
        @Override
        Runnable start(Problem p, Arena arena) {
            return sketch(Srtt.kind(), p, arena);
        }
    },
    TOEPLITZ {
        @Override
        Runnable start(Problem p, Arena arena) {
            Toeplitz circulant = Toeplitz.circulant(p.a().columnBlock(0, 1), arena);
            return () -> p.assertApproximates(circulant);
        }
    },
    SVD {
        @Override
        Runnable start(Problem p, Arena arena) {
            Svd svd = RandomizedSvd.rank(2).passes(4).progress(p.listener()).compute(p.operator(), arena);
            return () -> p.assertApproximates(svd);
        }
    },
    SVD_TO_A_TOLERANCE {
        @Override
        Runnable start(Problem p, Arena arena) {
            Svd svd = RandomizedSvd.tolerance(0.01).progress(p.listener()).compute(p.a(), arena);
            return () -> p.assertApproximates(svd);
        }
    },
    SINGLE_VIEW {
        @Override
        Runnable start(Problem p, Arena arena) {
            StreamingSketch sketch = SingleViewSvd.rank(2).open(FLOAT64, p.order(), p.order(), arena);
            sketch.addRows(0, p.a());
            return () -> withArena(room -> p.assertApproximates(sketch.svd(room)));
        }
    },
    CUR {
        @Override
        Runnable start(Problem p, Arena arena) {
            Cur cur = RandomizedId.rank(2).progress(p.listener()).cur(p.a(), arena);
            return () -> p.assertApproximates(cur);
        }
    },
    NYSTROM {
        @Override
        Runnable start(Problem p, Arena arena) {
            Eigendecomposition eigen = Nystrom.rank(2).progress(p.listener()).compute(p.operator(), arena);
            return () -> p.assertApproximates(eigen);
        }
    },
    PCA {
        @Override
        Runnable start(Problem p, Arena arena) {
            Pca pca = RandomizedPca.rank(2).progress(p.listener()).compute(p.a(), arena);
            return () -> withArena(room -> p.assertIsLargest(
                    pca.inverseTransform(pca.scores(room).rowBlock(0, 1), room).get(0, 0), 1e-6));
        }
    },
    QR {
        @Override
        Runnable start(Problem p, Arena arena) {
            Qr qr = PivotedQr.rank(2).progress(p.listener()).compute(p.a(), arena);
            return () -> withArena(room -> p.assertApproximates(qr.truncate(2, room)));
        }
    },
    UTV {
        @Override
        Runnable start(Problem p, Arena arena) {
            Utv utv = RandomizedUtv.rank(2).progress(p.listener()).compute(p.a(), arena);
            return () -> withArena(room -> p.assertApproximates(utv.truncate(2, room)));
        }
    },
    LEAST_SQUARES {
        @Override
        Runnable start(Problem p, Arena arena) {
            LeastSquaresSolver solver = LeastSquares.defaults()
                    .method(LeastSquares.Method.SKETCH_AND_PRECONDITION)
                    .progress(p.listener())
                    .prepare(p.a().columnBlock(0, 12), arena);
            return () ->
                    withArena(room -> p.assertSolves(solver.solve(p.b(), room).x()));
        }
    },
    LU {
        @Override
        Runnable start(Problem p, Arena arena) {
            int order = Math.min(p.order(), 200);
            Lu lu = LinearSystem.defaults().progress(p.listener()).factor(p.a().block(0, 0, order, order), arena);
            return () -> withArena(room ->
                    p.assertSolves(lu.solve(p.b().rowBlock(0, order), room).x()));
        }
    },
    CONJUGATE_GRADIENTS {
        @Override
        Runnable start(Problem p, Arena arena) {
            Solution solution = ConjugateGradient.tolerance(1e-7)
                    .nystrom(4)
                    .progress(p.listener())
                    .solve(p.operator(), p.b(), arena);
            return () -> p.assertSolves(solution.x());
        }
    },
    GMRES {
        @Override
        Runnable start(Problem p, Arena arena) {
            Solution solution = Gmres.tolerance(1e-7).progress(p.listener()).solve(p.operator(), p.b(), arena);
            return () -> p.assertSolves(solution.x());
        }
    },
    LAPLACIAN {
        @Override
        Runnable start(Problem p, Arena arena) {
            LaplacianSolver solver =
                    SparseCholesky.defaults().progress(p.listener()).factor(p.a(), arena);
            return () ->
                    withArena(room -> p.assertSolves(solver.solve(p.b(), room).x()));
        }
    },
    HODLR {
        @Override
        Runnable start(Problem p, Arena arena) {
            return solving(Compression.rank(3).progress(p.listener()).hodlr(p.operator(), arena), p, arena);
        }
    },
    HBS {
        @Override
        Runnable start(Problem p, Arena arena) {
            return solving(Compression.tolerance(1e-12).progress(p.listener()).hbs(p.a(), arena), p, arena);
        }
    },
    TRACE {
        @Override
        Runnable start(Problem p, Arena arena) {
            Estimate trace = Trace.products(40).progress(p.listener()).compute(p.operator());
            return () -> assertEquals(1, trace.value() / p.scale() / (1.5e5 + 3 * p.order()), 1e-2);
        }
    },
    EIGENVALUES {
        @Override
        Runnable start(Problem p, Arena arena) {
            Eigenpairs pairs =
                    ExtremeEigenvalues.largest(1).progress(p.listener()).compute(p.operator(), arena);
            return () -> p.assertIsLargest(
                    pairs.eigenvalues()[0] * Math.abs(pairs.u().get(0, 0)), 1e-6);
        }
    },
    KERNEL_CHOLESKY {
        @Override
        Runnable start(Problem p, Arena arena) {
            KernelApproximation k =
                    KernelNystrom.rank(8).progress(p.listener()).compute(KernelMatrix.precomputed(p.a()), arena);
            return () -> p.assertApproximates(k);
        }
    },
    KERNEL_RIDGE {
        @Override
        Runnable start(Problem p, Arena arena) {
            Matrix points = p.a().columnBlock(Problem.UNKNOWN - 1, 3);
            KernelModel model = KernelRidge.ridge(1e-9)
                    .progress(p.listener())
                    .fit(Kernel.gaussian(p.scale()).matrix(points, arena), p.b(), arena);
            return () -> withArena(room -> assertEquals(
                    3, model.predict(points.rowBlock(Problem.UNKNOWN, 1), room).get(0, 0) / p.scale(), 1e-3));
        }
    };

    abstract Runnable start(Problem p, Arena arena);

    /** Computes and checks, in an arena of its own. */
    void run(Problem p) {
        withArena(arena -> start(p, arena).run());
    }

    private static void withArena(Consumer<Arena> action) {
        try (Arena arena = Arena.ofConfined()) {
            action.accept(arena);
        }
    }

    /** An embedding has no entries to check, so what holds NaN gives NaN. */
    private static Runnable sketch(EmbeddingKind kind, Problem p, Arena arena) {
        Matrix sketch = kind.draw(FLOAT64, 64, p.order(), 1).sketchLeft(p.a(), arena);
        return () -> p.assertIsLargest(sketch.frobeniusNorm() / Math.sqrt(1.25), 0.3);
    }

    private static Runnable solving(HierarchicalMatrix h, Problem p, Arena arena) {
        HierarchicalFactorization factors = h.factor(arena);
        return () -> withArena(room -> p.assertSolves(factors.solve(p.b(), room)));
    }
}
