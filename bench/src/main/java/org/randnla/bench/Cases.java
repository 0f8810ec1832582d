package org.randnla.bench;

import java.util.ArrayList;
import java.util.List;

/** The list of benchmarks. */
final class Cases {
    private static final List<String> HEADLINE = List.of("svd", "sparse-sign");

    private Cases() {}

    static List<Case> named(List<String> names) {
        if (names.equals(List.of("all"))) {
            return all();
        }
        return (names.isEmpty() ? HEADLINE : names)
                .stream()
                        .map(name -> all().stream()
                                .filter(c -> c.name().equals(name))
                                .findFirst()
                                .orElseThrow(() ->
                                        new IllegalArgumentException("there is no case " + name + "; see --list")))
                        .toList();
    }

    static List<Case> all() {
        List<Case> cases = new ArrayList<>(svd());
        cases.addAll(sparseSign());
        for (String kernel : List.of("sumOfSquares", "gather", "scatter", "gatherSigns", "scatterSigns")) {
            Jmh twin = Jmh.repeated(KernelBenchmark.class, kernel);
            cases.add(new Case("kernel-" + kernel, twin, "scalar twin", twin.with("vector", false)));
        }
        return cases;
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
                new Case("svd", svd, peer, new SklearnSvd(20_000, 3)),
                new Case("svd-tenth", svd.with("rows", 2_000), peer, new SklearnSvd(2_000, 3)),
                new Case(
                        "svd-tenfold",
                        Jmh.shots(SvdBenchmark.class, "randomized", 1, 1).with("rows", 200_000),
                        peer,
                        new SklearnSvd(200_000, 1)),
                new Case("svd-dgesdd", svd, "dgesdd", lapack),
                new Case("svd-small", small, "dgesdd", small.method("lapack")),
                new Case("svd-row-major", svd.with("order", "ROW_MAJOR"), "column-major", svd),
                new Case("svd-float32", svd.with("type", "FLOAT32"), "float64", svd),
                new Case("svd-complex128", svd.with("type", "COMPLEX128"), "float64", svd));
    }

    private static List<Case> sparseSign() {
        Jmh sketch = Jmh.shots(SparseSignBenchmark.class, "sketch", 8, 8);
        Jmh gemv = Jmh.shots(SparseSignBenchmark.class, "gemv", 2, 5);
        return List.of(
                new Case("sparse-sign", sketch, "24 dgemv", gemv),
                new Case("sparse-sign-tenth", sketch.with("rows", 10_000), "24 dgemv", gemv.with("rows", 10_000)),
                new Case(
                        "sparse-sign-tenfold",
                        sketch.with("rows", 1_000_000),
                        "24 dgemv",
                        gemv.with("rows", 1_000_000)),
                new Case("sparse-sign-row-major", sketch.with("order", "ROW_MAJOR"), "column-major", sketch),
                new Case("sparse-sign-float32", sketch.with("type", "FLOAT32"), "float64", sketch));
    }
}
