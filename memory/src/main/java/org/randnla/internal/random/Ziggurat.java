package org.randnla.internal.random;

/**
 * Turns random words into standard normal numbers, by the ziggurat of Marsaglia and Tsang (2000) with 256 layers.
 *
 * <p>The layer and the abscissa come from separate bits. Only {@link StrictMath} is used, so every JVM gives the same
 * numbers.
 */
final class Ziggurat {
    private static final int LAYERS = 256;
    private static final double TAIL = 3.654152885361009;
    private static final double LAYER_AREA = 0.004928673233974655;

    /** Half the width of each layer, from the base up, and then 0. */
    private static final double[] EDGE = new double[LAYERS + 1];

    private static final double[] HEIGHT = new double[LAYERS + 1];

    static {
        EDGE[0] = LAYER_AREA / density(TAIL);
        EDGE[1] = TAIL;
        for (int i = 2; i < LAYERS; i++) {
            EDGE[i] = Math.sqrt(-2 * StrictMath.log(LAYER_AREA / EDGE[i - 1] + density(EDGE[i - 1])));
        }
        for (int i = 0; i <= LAYERS; i++) {
            HEIGHT[i] = density(EDGE[i]);
        }
    }

    private Ziggurat() {}

    /** The normal number at a position. 99% need only {@code word}; the rest draw from counters of their own. */
    static double normal(long word, Philox source, long row, long column) {
        int layer = (int) word & (LAYERS - 1);
        double x = abscissa(word, layer);
        return Math.abs(x) < EDGE[layer + 1] ? x : reject(word, source, row, column);
    }

    private static double reject(long firstWord, Philox source, long row, long column) {
        long[] more = new long[4];
        long word = firstWord;
        for (long attempt = 1; ; attempt++) {
            int layer = (int) word & (LAYERS - 1);
            double x = abscissa(word, layer);
            if (Math.abs(x) < EDGE[layer + 1]) {
                return x;
            }
            source.generate(row, column, attempt, 0, more);
            if (layer == 0) {
                double beyond = -StrictMath.log(uniform(more[0])) / TAIL;
                if (-2 * StrictMath.log(uniform(more[1])) > beyond * beyond) {
                    return Math.copySign(TAIL + beyond, x);
                }
            } else if (HEIGHT[layer] + uniform(more[0]) * (HEIGHT[layer + 1] - HEIGHT[layer]) < density(x)) {
                return x;
            } else {
                word = more[1];
            }
        }
    }

    private static double abscissa(long word, int layer) {
        return (double) (word >> 11) * 0x1p-52 * EDGE[layer];
    }

    /** In (0, 1]. */
    private static double uniform(long word) {
        return (double) ((word >>> 11) + 1) * 0x1p-53;
    }

    private static double density(double x) {
        return StrictMath.exp(-x * x / 2);
    }
}
