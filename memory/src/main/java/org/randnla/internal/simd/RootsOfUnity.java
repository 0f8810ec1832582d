package org.randnla.internal.simd;

/** The powers of exp(−2πi/N) below N, each as the product of two from tables of about √N entries. */
public final class RootsOfUnity {
    private final int shift;
    private final double[] fine;
    private final double[] coarse;

    public RootsOfUnity(int order) {
        shift = (Integer.SIZE - Integer.numberOfLeadingZeros(order)) / 2;
        fine = table(order, 1, 1 << shift);
        coarse = table(order, 1 << shift, (order >> shift) + 1);
    }

    private static double[] table(int order, long step, int count) {
        double[] table = new double[2 * count];
        for (int i = 0; i < count; i++) {
            // An angle within ±π has the smaller rounding error.
            long power = 2L * i * step > order ? i * step - order : i * step;
            table[2 * i] = StrictMath.cos(2 * Math.PI * (double) power / order);
            table[2 * i + 1] = -StrictMath.sin(2 * Math.PI * (double) power / order);
        }
        return table;
    }

    public double real(int power) {
        int high = 2 * (power >> shift);
        int low = 2 * (power & ((1 << shift) - 1));
        return coarse[high] * fine[low] - coarse[high + 1] * fine[low + 1];
    }

    public double imaginary(int power) {
        int high = 2 * (power >> shift);
        int low = 2 * (power & ((1 << shift) - 1));
        return coarse[high] * fine[low + 1] + coarse[high + 1] * fine[low];
    }
}
