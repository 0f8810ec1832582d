package org.randnla.bench;

import java.util.List;

/** A headline case, with the speedup that it must reach and the one that it aims at. */
record Target(String name, double must, double aim) {
    static final List<Target> ALL = List.of(
            new Target("svd", 2.5, 4),
            new Target("sparse-sign", 3, 8),
            new Target("srtt", 1.5, 3),
            new Target("lstsq", 2.5, 5),
            new Target("qrcp", 0.7, 0.9),
            new Target("qrcp-tall", 0.9, 1),
            new Target("utv", 2.8, 4),
            new Target("id", 10, 30),
            new Target("laplacian", 1.5, 4),
            new Target("laplacian-contrast", 10, 30),
            new Target("hbs", 50, 200),
            new Target("kernel", 2, 3),
            new Target("spark-svd", 5, 15));
}
