package org.randnla.fft;

import java.util.Arrays;
import org.randnla.ElementType;
import org.randnla.LinearOperator;
import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.matrix.Selection;
import org.randnla.internal.random.RandomStream;
import org.randnla.internal.random.SeededMap;
import org.randnla.internal.simd.SignPattern;
import org.randnla.sketch.Embedding;

/** A drawn {@link Srtt}. Its adjoint is the same three steps, with the two sets of coordinates exchanged. */
final class SrttEmbedding extends SeededMap implements Embedding {
    /** From this length on, the padding is to a multiple that lets the transform be split. */
    private static final int MIN_SPLIT_LENGTH = 8192;

    private final int length;

    SrttEmbedding(ElementType type, int rows, int columns, long seed) {
        super(
                "SRTT",
                type,
                Checks.between("rows", rows, 1, SignPattern.MAX_ROWS),
                Checks.between("columns", columns, 0, SignPattern.MAX_ROWS),
                seed);
        int minLength = Math.max(rows, columns);
        int multiple = minLength < MIN_SPLIT_LENGTH ? 1 : 8 * SampledTransform.LENGTH_MULTIPLE;
        length = multiple * Plan.fastLength(Math.ceilDiv(minLength, multiple));
    }

    @Override
    public void apply(Matrix x, Matrix y) {
        LinearOperator.checkProduct(this, x, y);
        new SampledTransform(type(), length, false, signedPermutation(), sampledCoordinates())
                .apply(1 / Math.sqrt(rows()), x, y);
    }

    @Override
    public void applyAdjoint(Matrix x, Matrix y) {
        LinearOperator.checkProduct(adjoint(), x, y);
        new SampledTransform(type(), length, true, sampledCoordinates(), signedPermutation())
                .apply(1 / Math.sqrt(rows()), x, y);
    }

    /** EΠ: where each input goes, and with what phase. */
    private int[] signedPermutation() {
        RandomStream.Cursor words = stream.child(0).cursor();
        int[] codes = words.shuffle(Selection.range(0, length), columns());
        long bits = 0;
        for (int i = 0; i < columns(); i++) {
            bits = i % 32 == 0 ? words.word() : bits >>> 2;
            codes[i] = SignPattern.code(codes[i], bits, type().isComplex());
        }
        return codes;
    }

    /** R: the coordinates that are kept. */
    private int[] sampledCoordinates() {
        int[] chosen = stream.child(1).cursor().shuffle(Selection.range(0, length), rows());
        return Arrays.stream(chosen, 0, rows())
                .map(row -> SignPattern.code(row, 0, false))
                .toArray();
    }
}
