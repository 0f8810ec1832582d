package org.randnla.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.openjdk.jmh.annotations.Mode;
import org.randnla.bench.DenseProblem.Job;

/** The list of benchmarks. */
final class Cases {
    private static final List<String> HEADLINE = List.of(
            "pca-tall",
            "pca-small",
            "svd",
            "id",
            "lstsq",
            "lstsq-narrow",
            "lstsq-small",
            "qrcp",
            "qrcp-tall",
            "utv",
            "sparse-sign",
            "srtt",
            "laplacian",
            "laplacian-contrast",
            "hbs",
            "kernel",
            "krr",
            "spark-svd",
            "callers",
            "start");

    private Cases() {}

    static List<Case> named(List<String> names) {
        if (names.equals(List.of("all"))) {
            return all();
        }
        return (names.isEmpty() ? HEADLINE : names)
                .stream().flatMap(name -> named(name).stream()).toList();
    }

    /** A case, the whole sweep, or the part of it whose names start so, such as {@code sweep:pca-1000x}. */
    private static List<Case> named(String name) {
        List<Case> found = name.equals("sweep") || name.startsWith("sweep:")
                ? Sweep.cells().stream()
                        .filter(cell -> ("sweep:" + cell.name()).startsWith(name))
                        .map(Sweep.Cell::asCase)
                        .toList()
                : all().stream().filter(c -> c.name().equals(name)).toList();
        if (found.isEmpty()) {
            throw new IllegalArgumentException("there is no case " + name + "; see --list");
        }
        return found;
    }

    static List<Case> all() {
        List<Case> cases = new ArrayList<>(svd());
        cases.addAll(everydayShapes());
        cases.addAll(lowRank());
        cases.addAll(sparseSign());
        cases.addAll(srtt());
        cases.addAll(solvers());
        cases.addAll(factorizations());
        cases.addAll(graphs());
        cases.addAll(hierarchical());
        cases.addAll(estimates());
        cases.addAll(kernelMethods());
        cases.addAll(spark());
        for (String curve : List.of("exp", "asin", "cos")) {
            Jmh twin = Jmh.repeated(ElementaryFunctionsBenchmark.class, curve);
            cases.add(new Case("kernel-" + curve, twin, "scalar twin", twin.with("vector", false)));
        }
        for (String kernel : List.of("sumOfSquares", "pack", "gather", "scatter", "gatherSigns", "scatterSigns")) {
            Jmh twin = Jmh.repeated(KernelBenchmark.class, kernel);
            cases.add(new Case("kernel-" + kernel, twin, "scalar twin", twin.with("vector", false)));
        }
        return cases;
    }

    private static List<Case> everydayShapes() {
        Jmh callers = new Jmh(CallersBenchmark.class, "mixedCalls", Mode.AverageTime, 30, 6, Map.of());
        return List.of(
                DenseBenchmark.beside("scikit-learn PCA", "pca-tall", Job.PCA, 500_000, 200),
                DenseBenchmark.beside("scikit-learn PCA", "pca-small", Job.PCA, 1_800, 60),
                DenseBenchmark.beside("NumPy normal equations", "lstsq-narrow", Job.LSTSQ, 800_000, 120),
                DenseBenchmark.beside("scikit-learn KernelRidge", "krr", Job.KRR, 9_000, 20),
                new Case("callers", callers, "randnla.threads=1", callers.with("serial", true)),
                StartCase.of("start"));
    }

    private static List<Case> svd() {
        Jmh svd = Jmh.shots(SvdBenchmark.class, "randomized", 3, 4);
        Jmh lapack = Jmh.shots(SvdBenchmark.class, "lapack", 0, 1);
        Jmh small = Jmh.repeated(SvdBenchmark.class, "randomized")
                .with("rows", 300)
                .with("columns", 200)
                .with("rank", 5);
        String peer = "scikit-learn randomized_svd";
        return List.of(
                new Case("svd", svd, peer, sklearnSvd(20_000, 3)),
                new Case("svd-tenth", svd.with("rows", 2_000), peer, sklearnSvd(2_000, 3)),
                new Case(
                        "svd-tenfold",
                        Jmh.shots(SvdBenchmark.class, "randomized", 1, 1).with("rows", 200_000),
                        peer,
                        sklearnSvd(200_000, 1)),
                new Case("svd-dgesdd", svd, "dgesdd", lapack),
                new Case("svd-small", small, "dgesdd", small.method("lapack")),
                new Case("svd-row-major", svd.with("order", "ROW_MAJOR"), "column-major", svd),
                new Case("svd-float32", svd.with("type", "FLOAT32"), "float64", svd),
                new Case("svd-complex128", svd.with("type", "COMPLEX128"), "float64", svd));
    }

    private static List<Case> spark() {
        Jmh svd = Jmh.shots(SparkBenchmark.class, "randomized", 12, 6);
        Jmh mllib = Jmh.shots(SparkBenchmark.class, "mllib", 2, 3);
        return List.of(
                new Case("spark-svd", svd, "MLlib computeSVD", mllib),
                new Case("spark-svd-dataset", svd.method("fromDataset"), "MLlib computeSVD", mllib),
                new Case("spark-svd-one-pass", svd.method("onePass"), "several passes", svd));
    }

    private static List<Case> factorizations() {
        Jmh qr = Jmh.shots(FactorBenchmark.class, "pivotedQr", 3, 4);
        Jmh tall = Jmh.shots(FactorBenchmark.class, "pivotedQrWithQ", 2, 3)
                .with("rows", 100_000)
                .with("columns", 1000);
        Jmh ill = tall.with("condition", 1e8);
        Jmh gram = Jmh.shots(FactorBenchmark.class, "threeGrams", 1, 3)
                .with("rows", 100_000)
                .with("columns", 1000);
        Jmh utv = Jmh.shots(FactorBenchmark.class, "utv", 2, 3);
        List<Case> cases = new ArrayList<>(List.of(
                new Case("qrcp", qr, "dgeqrt", qr.method("geqrt")),
                new Case("qrcp-dgeqp3", qr, "dgeqp3", Jmh.shots(FactorBenchmark.class, "geqp3", 0, 2)),
                new Case("qrcp-float32", qr.with("type", "FLOAT32"), "float64", qr),
                new Case("qrcp-tall", tall, "three dsyrk", gram),
                new Case("qrcp-tall-ill", ill, "three dsyrk", gram),
                new Case("qrcp-tall-tenth", tall.with("rows", 10_000), "three dsyrk", gram.with("rows", 10_000)),
                new Case("utv", utv, "dgesdd", Jmh.shots(FactorBenchmark.class, "gesdd", 0, 1)),
                new Case("urv", utv.method("powerUrv"), "randUTV", utv)));
        for (int n : new int[] {200, 500, 1000, 2000, 8000}) {
            Jmh sized = (n <= 1000
                            ? Jmh.repeated(FactorBenchmark.class, "pivotedQr")
                            : Jmh.shots(FactorBenchmark.class, "pivotedQr", n <= 2000 ? 4 : 0, n <= 2000 ? 3 : 1))
                    .with("rows", n)
                    .with("columns", n);
            cases.add(new Case("qrcp-" + n, sized, "dgeqrt", sized.method("geqrt")));
            cases.add(new Case("qrcp-dgeqp3-" + n, sized, "dgeqp3", sized.method("geqp3")));
            cases.add(new Case("utv-" + n, sized.method("utv"), "dgesdd", sized.method("gesdd")));
        }
        return cases;
    }

    private static List<Case> sparseSign() {
        Jmh sketch = Jmh.shots(SparseSignBenchmark.class, "sketch", 10, 8);
        Jmh gemv = Jmh.shots(SparseSignBenchmark.class, "gemv", 2, 5);
        return List.of(
                new Case("sparse-sign", sketch, "24 dgemv", gemv),
                new Case(
                        "sparse-sign-tenth",
                        Jmh.repeated(SparseSignBenchmark.class, "sketch").with("rows", 10_000),
                        "24 dgemv",
                        gemv.with("rows", 10_000)),
                new Case(
                        "sparse-sign-tenfold",
                        sketch.with("rows", 1_000_000),
                        "24 dgemv",
                        gemv.with("rows", 1_000_000)),
                new Case("sparse-sign-row-major", sketch.with("order", "ROW_MAJOR"), "column-major", sketch),
                new Case("sparse-sign-float32", sketch.with("type", "FLOAT32"), "float64", sketch));
    }

    private static List<Case> srtt() {
        Jmh sketch = Jmh.shots(SrttBenchmark.class, "sketch", 5, 6);
        Jmh dct = Jmh.shots(SrttBenchmark.class, "dct", 2, 4);
        Jmh tenth = Jmh.repeated(SrttBenchmark.class, "sketch").with("rows", 10_000);
        String peer = "FFTW DCT-II, measured plan";
        return List.of(
                new Case("srtt", sketch, peer, dct),
                new Case("srtt-estimated", sketch, "FFTW DCT-II, estimated plan", dct.with("measured", false)),
                new Case("srtt-prime", sketch.with("rows", 100_003), "100,000 rows", sketch),
                new Case("srtt-tenth", tenth, peer, tenth.method("dct")),
                new Case(
                        "srtt-tenfold",
                        Jmh.shots(SrttBenchmark.class, "sketch", 1, 2).with("rows", 1_000_000),
                        "FFTW DCT-II, estimated plan",
                        Jmh.shots(SrttBenchmark.class, "dct", 0, 1)
                                .with("rows", 1_000_000)
                                .with("measured", false)),
                new Case("srtt-row-major", sketch.with("order", "ROW_MAJOR"), "column-major", sketch),
                new Case("srtt-float32", sketch.with("type", "FLOAT32"), "float64", sketch));
    }

    private static List<Case> solvers() {
        Jmh lstsq = Jmh.shots(LeastSquaresBenchmark.class, "randomized", 3, 4);
        Jmh gels = Jmh.shots(LeastSquaresBenchmark.class, "gels", 0, 2);
        Jmh small = Jmh.repeated(LeastSquaresBenchmark.class, "randomized")
                .with("rows", 300)
                .with("columns", 20);
        Jmh mild = lstsq.with("condition", 1e3);
        Jmh lu = Jmh.shots(LuBenchmark.class, "solve", 4, 5);
        return List.of(
                new Case("lstsq", lstsq, "dgels", gels),
                new Case("lstsq-large-residual", lstsq.with("noise", 1), "dgels", gels),
                new Case("lstsq-row-major", lstsq.with("order", "ROW_MAJOR"), "column-major", lstsq),
                new Case(
                        "lstsq-iterative-sketching", lstsq.with("method", "ITERATIVE_SKETCHING"), "the default", lstsq),
                new Case("lstsq-normal-equations", lstsq, "dsyrk and dpotrf", gels.method("normalEquations")),
                new Case("lstsq-float32", mild.with("type", "FLOAT32"), "float64", mild),
                new Case("lstsq-small", small, "dgels", small.method("gels")),
                new Case(
                        "lstsq-tenth",
                        lstsq.with("rows", 10_000),
                        "dgels",
                        lstsq.method("gels").with("rows", 10_000)),
                new Case(
                        "lstsq-tenfold",
                        Jmh.shots(LeastSquaresBenchmark.class, "randomized", 1, 1)
                                .with("rows", 1_000_000),
                        "dgels",
                        Jmh.shots(LeastSquaresBenchmark.class, "gels", 0, 1).with("rows", 1_000_000)),
                new Case("lu", lu, "dgetrf2 alone", lu.method("getrf2")),
                new Case("lu-pivot-free", lu.with("method", "PIVOT_FREE_LU"), "pivoted", lu));
    }

    private static PythonPeer sklearnSvd(int rows, int repeats) {
        return new PythonPeer("sklearn_svd.py", SvdBenchmark.forPeers(rows), repeats);
    }

    private static List<Case> lowRank() {
        Jmh id = Jmh.shots(LowRankBenchmark.class, "id", 5, 5);
        Jmh svd = Jmh.shots(SvdBenchmark.class, "randomized", 3, 4);
        Jmh adaptive = Jmh.shots(LowRankBenchmark.class, "byTolerance", 3, 4);
        Jmh stream = Jmh.shots(StreamBenchmark.class, "stream", 0, 1);
        String peer = "SciPy interp_decomp";
        return List.of(
                new Case("id", id, peer, new PythonPeer("scipy_id.py", SvdBenchmark.forPeers(20_000), 1)),
                new Case(
                        "id-tenth",
                        id.with("rows", 2000),
                        peer,
                        new PythonPeer("scipy_id.py", SvdBenchmark.forPeers(2000), 3)),
                new Case("id-float32", id.with("type", "FLOAT32"), "float64", id),
                new Case("svd-tolerance", adaptive, "knowing the rank", svd),
                new Case("svd-tolerance-10", adaptive.with("rank", 10), "knowing the rank", svd.with("rank", 10)),
                new Case("svd-tolerance-400", adaptive.with("rank", 400), "knowing the rank", svd.with("rank", 400)),
                new Case("svd-single-pass", id.method("singlePass"), "the default SVD", svd),
                new Case("stream", stream, "generating the matrix", stream.method("generate")));
    }

    private static List<Case> graphs() {
        Jmh poisson = Jmh.shots(LaplacianBenchmark.class, "factorAndSolve", 3, 4);
        Jmh contrast = Jmh.shots(LaplacianBenchmark.class, "factorAndSolve", 8, 6)
                .with("side", 60)
                .with("decades", 8);
        Jmh small = Jmh.shots(LaplacianBenchmark.class, "factorAndSolve", 6, 5).with("side", 70);
        Jmh large = Jmh.shots(LaplacianBenchmark.class, "factorAndSolve", 1, 2).with("side", 150);
        List<Case> cases = new ArrayList<>(List.of(
                new Case(
                        "laplacian",
                        poisson,
                        "SciPy cg",
                        new PythonPeer("scipy_cg.py", LaplacianBenchmark.forPeers(100), 3)),
                new Case(
                        "laplacian-contrast",
                        contrast,
                        "Jacobi CG",
                        Jmh.shots(LaplacianBenchmark.class, "jacobi", 0, 1)
                                .with("side", 60)
                                .with("decades", 8)),
                new Case(
                        "laplacian-tenth",
                        small.with("side", 46),
                        "SciPy cg",
                        new PythonPeer("scipy_cg.py", LaplacianBenchmark.forPeers(46), 5)),
                new Case("laplacian-scaling", large, "a tenth of the edges", small),
                new Case("laplacian-random-order", small.with("ordering", "RANDOM"), "minimum degree", small),
                new Case("laplacian-two-copies", small.with("copies", 2), "one copy", small),
                new Case(
                        "laplacian-pairs",
                        Jmh.shots(LaplacianBenchmark.class, "factorAndSolve", 1, 2)
                                .with("side", 70)
                                .with("method", "PAIRS")
                                .with("copies", 8),
                        "trees",
                        small)));
        for (String kernel : List.of("sort", "prefixSums", "search")) {
            for (int degree : new int[] {4, 16, 128, 1024}) {
                Jmh twin = Jmh.repeated(CliqueBenchmark.class, kernel).with("degree", degree);
                cases.add(new Case("clique-" + kernel + "-" + degree, twin, "scalar twin", twin.with("vector", false)));
            }
        }
        return cases;
    }

    private static List<Case> hierarchical() {
        Jmh hbs = Jmh.shots(HierarchicalBenchmark.class, "solve", 25, 10);
        Jmh lu = Jmh.shots(HierarchicalBenchmark.class, "lu", 0, 1);
        Jmh medium = Jmh.shots(HierarchicalBenchmark.class, "solve", 5, 8).with("order", 100_000);
        Jmh large = Jmh.shots(HierarchicalBenchmark.class, "solve", 1, 3).with("order", 1_000_000);
        List<Case> cases = new ArrayList<>(List.of(
                new Case("hbs", hbs, "dense LU", lu),
                new Case(
                        "hbs-tenth",
                        Jmh.repeated(HierarchicalBenchmark.class, "solve").with("order", 2000),
                        "dense LU",
                        Jmh.shots(HierarchicalBenchmark.class, "lu", 2, 5).with("order", 2000)),
                new Case("hbs-threads", hbs, "one thread", hbs.with("serial", true)),
                new Case("hbs-unsymmetric", hbs.with("asymmetry", 0.5), "symmetric", hbs),
                new Case("hbs-from-products", hbs.with("way", "HBS_FROM_PRODUCTS"), "with entries", hbs),
                new Case("hodlr", hbs.with("way", "HODLR"), "HBS with entries", hbs)));
        for (String name : List.of("hbs", "hbs-from-products", "hodlr")) {
            String way = name.toUpperCase(Locale.ROOT).replace('-', '_');
            cases.add(new Case(
                    name + "-scaling",
                    large.with("way", way).counter("ownSeconds"),
                    "a tenth, both without products",
                    medium.with("way", way).counter("ownSeconds")));
        }
        return cases;
    }

    private static List<Case> estimates() {
        List<Case> cases = new ArrayList<>();
        for (String work : List.of("trace", "xtrace", "logDeterminant", "spectralNorm", "eigenvalues")) {
            Jmh dense = Jmh.shots(EstimateBenchmark.class, work, work.endsWith("race") ? 12 : 2, 3);
            cases.add(new Case("estimate-" + work, dense, "its products alone", dense.counter("productSeconds")));
        }
        Jmh sparse = Jmh.shots(SparseLogDeterminantBenchmark.class, "estimate", 0, 1);
        cases.add(new Case("estimate-sparse", sparse, "a tenth", sparse.with("side", 316)));
        return cases;
    }

    private static List<Case> kernelMethods() {
        Jmh nystrom = Jmh.shots(KernelMethodsBenchmark.class, "nystrom", 3, 4);
        Jmh restricted = Jmh.shots(KernelMethodsBenchmark.class, "restricted", 0, 1);
        Jmh small = restricted.with("count", 20_000);
        String peer = "scikit-learn Nystroem";
        return List.of(
                new Case("kernel", nystrom, peer, sklearnNystroem(100_000)),
                new Case(
                        "kernel-tenth",
                        Jmh.shots(KernelMethodsBenchmark.class, "nystrom", 10, 8)
                                .with("count", 10_000),
                        peer,
                        sklearnNystroem(10_000)),
                new Case("kernel-float32", nystrom.with("type", "FLOAT32"), "float64", nystrom),
                new Case("krr-million", restricted.with("count", 1_000_000), "a tenth", restricted),
                new Case("krr-full", small.method("full"), "2,000 landmarks", small));
    }

    private static PythonPeer sklearnNystroem(int count) {
        return new PythonPeer("sklearn_nystroem.py", KernelMethodsBenchmark.forPeer(count), 3);
    }
}
