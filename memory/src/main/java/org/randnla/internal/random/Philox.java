package org.randnla.internal.random;

/**
 * The counter-based generator Philox4x64-10 of Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1,
 * 2, 3" (2011): a keyed bijection of 256-bit counters. It has no state.
 */
record Philox(long key0, long key1) {
    private static final long MULTIPLIER_0 = 0xD2E7470EE14C6C93L;
    private static final long MULTIPLIER_1 = 0xCA5A826395121157L;
    private static final long WEYL_0 = 0x9E3779B97F4A7C15L;
    private static final long WEYL_1 = 0xBB67AE8584CAA73BL;

    /** Fills the four {@code words} for a counter. */
    void generate(long counter0, long counter1, long counter2, long counter3, long[] words) {
        long x0 = counter0;
        long x1 = counter1;
        long x2 = counter2;
        long x3 = counter3;
        for (int round = 0; round < 10; round++) {
            long next0 = Math.unsignedMultiplyHigh(MULTIPLIER_1, x2) ^ x1 ^ (key0 + round * WEYL_0);
            long next2 = Math.unsignedMultiplyHigh(MULTIPLIER_0, x0) ^ x3 ^ (key1 + round * WEYL_1);
            x1 = MULTIPLIER_1 * x2;
            x3 = MULTIPLIER_0 * x0;
            x0 = next0;
            x2 = next2;
        }
        words[0] = x0;
        words[1] = x1;
        words[2] = x2;
        words[3] = x3;
    }
}
