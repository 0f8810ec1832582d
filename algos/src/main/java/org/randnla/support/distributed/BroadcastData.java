package org.randnla.support.distributed;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Centring;

/** What the driver has computed and the workers need, as plain arrays: small matrices, and any centring. */
public final class BroadcastData {
    /** The same off the heap, in a worker's arena. */
    public record Opened(
            int columns, List<Matrix> matrices, @Nullable Centring centring) {
        /** The block as the algorithm sees it. */
        LinearOperator operator(RowBlock block, Arena arena) {
            return centring == null ? block.entries() : centring.centred(block.entries(), arena);
        }
    }

    /** The columns of the data and the rows of each matrix; then the matrices by columns; then the centring. */
    private final double[][] arrays;

    public BroadcastData(double[][] arrays) {
        this.arrays = arrays;
    }

    static BroadcastData of(int columns, double[][] centring, Matrix... matrices) {
        List<double[]> arrays = new ArrayList<>();
        arrays.add(DoubleStream.concat(
                        DoubleStream.of(columns), Stream.of(matrices).mapToDouble(Matrix::rows))
                .toArray());
        Stream.of(matrices).forEach(matrix -> arrays.add(WireArrays.of(matrix)));
        arrays.addAll(List.of(centring));
        return new BroadcastData(arrays.toArray(double[][]::new));
    }

    public double[][] arrays() {
        return arrays;
    }

    public Opened open(Arena arena) {
        double[] sizes = arrays[0];
        double[][] centring = Arrays.copyOfRange(arrays, sizes.length, arrays.length);
        return new Opened(
                (int) sizes[0],
                IntStream.range(1, sizes.length)
                        .mapToObj(i -> WireArrays.matrix(arrays[i], (int) sizes[i], arena))
                        .toList(),
                centring.length == 0 ? null : Centring.fromArrays(centring, arena));
    }
}
