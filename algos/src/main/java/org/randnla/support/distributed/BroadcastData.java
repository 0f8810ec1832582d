package org.randnla.support.distributed;

import java.io.Serializable;
import java.lang.foreign.Arena;
import org.jspecify.annotations.Nullable;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.support.operator.Centring;
import org.randnla.support.operator.CentringArrays;

/** What the driver sends to the workers of a pass, on the heap. {@link OffHeap} describes its parts. */
public final class BroadcastData implements Serializable {
    private static final long serialVersionUID = 1;

    /**
     * A copy in a worker's arena.
     *
     * @param columns n, the number of columns of A
     * @param operand an n×k matrix, whose meaning depends on the pass
     * @param triangle a k×k upper triangular matrix
     * @param centring the centring of A, unless it is taken as given
     */
    public record OffHeap(
            int columns,
            @Nullable Matrix operand,
            @Nullable Matrix triangle,
            @Nullable Centring centring) {
        /** The rows of the block, centred if A is. */
        LinearOperator operator(RowBlock block, Arena arena) {
            return centring == null ? block.entries() : centring.centred(block.entries(), arena);
        }
    }

    private final int columns;
    private final double @Nullable [] operand;
    private final double @Nullable [] triangle;
    private final @Nullable CentringArrays centring;

    private BroadcastData(
            int columns, double @Nullable [] operand, double @Nullable [] triangle, @Nullable CentringArrays centring) {
        this.columns = columns;
        this.operand = operand;
        this.triangle = triangle;
        this.centring = centring;
    }

    /** Only the number of columns. */
    public static BroadcastData of(int columns) {
        return new BroadcastData(columns, null, null, null);
    }

    BroadcastData withOperand(Matrix x) {
        return new BroadcastData(columns, WireArrays.of(x), triangle, centring);
    }

    /** It needs an operand, which gives its order. */
    BroadcastData withTriangle(Matrix r) {
        return new BroadcastData(columns, operand, WireArrays.of(r), centring);
    }

    BroadcastData withCentring(@Nullable CentringArrays arrays) {
        return new BroadcastData(columns, operand, triangle, arrays);
    }

    public OffHeap copyTo(Arena arena) {
        Matrix x = operand == null ? null : WireArrays.matrix(operand, columns, arena);
        return new OffHeap(
                columns,
                x,
                x == null || triangle == null ? null : WireArrays.matrix(triangle, x.columns(), arena),
                centring == null ? null : Centring.fromArrays(centring, arena));
    }
}
