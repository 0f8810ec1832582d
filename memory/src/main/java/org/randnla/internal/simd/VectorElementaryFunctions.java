package org.randnla.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link ElementaryFunctions} in the Vector API. It works on whole vectors, so an array must extend past the count to
 * the next multiple of the vector length.
 */
final class VectorElementaryFunctions implements ElementaryFunctions {
    private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;

    private VectorElementaryFunctions() {}

    /** Returns the interface, so that verifying the caller does not load this class. */
    static ElementaryFunctions create() {
        return new VectorElementaryFunctions();
    }

    @Override
    public void exp(double[] values, int count, double least) {
        for (int i = 0; i < count; i += DOUBLES.length()) {
            DoubleVector x = DoubleVector.fromArray(DOUBLES, values, i);
            x.max(least).lanewise(VectorOperators.EXP).blend(0, x.lt(least)).intoArray(values, i);
        }
    }

    @Override
    public void asin(double[] values, int count) {
        for (int i = 0; i < count; i += DOUBLES.length()) {
            DoubleVector.fromArray(DOUBLES, values, i)
                    .lanewise(VectorOperators.ASIN)
                    .intoArray(values, i);
        }
    }

    @Override
    public void cos(double[] values, int count) {
        for (int i = 0; i < count; i += DOUBLES.length()) {
            DoubleVector.fromArray(DOUBLES, values, i)
                    .lanewise(VectorOperators.COS)
                    .intoArray(values, i);
        }
    }
}
