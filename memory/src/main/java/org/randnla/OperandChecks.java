package org.randnla;

import org.randnla.internal.Confinement;

/** Checks that matrices fit together: in type, in shape and in memory. */
final class OperandChecks {
    private OperandChecks() {}

    static String shape(LinearOperator a) {
        return a.rows() + "x" + a.columns();
    }

    static void checkSameType(LinearOperator a, LinearOperator b) {
        if (a.type() != b.type()) {
            throw new IllegalArgumentException(
                    "cannot mix " + a.type() + " with " + b.type() + "; convert one of them first");
        }
    }

    static void checkShape(String name, Matrix a, int rows, int columns) {
        if (a.rows() != rows || a.columns() != columns) {
            throw new IllegalArgumentException(name + " must be " + rows + "x" + columns + ", but is " + shape(a));
        }
    }

    static void checkFactors(LinearOperator a, Matrix x) {
        checkSameType(a, x);
        if (a.columns() != x.rows()) {
            throw new IllegalArgumentException("cannot multiply " + shape(a) + " by " + shape(x));
        }
    }

    static void checkProduct(LinearOperator a, Matrix x, Matrix y) {
        checkFactors(a, x);
        checkShape("the product", y, a.rows(), x.columns());
        checkOutput(y, x);
    }

    /** Checks that {@code output} can be written while {@code input} is read. */
    static void checkOutput(Matrix output, Matrix input) {
        // First, since the memory of a closed arena may have been given out again, and would seem to overlap.
        Confinement.checkAlive(output.segment());
        Confinement.checkAlive(input.segment());
        checkSameType(input, output);
        checkWritable(output);
        if (overlap(output, input)) {
            throw new IllegalArgumentException("the output (" + output + ") overlaps an input (" + input + ")");
        }
    }

    static void checkWritable(Matrix output) {
        if (output.isReadOnly()) {
            throw new IllegalArgumentException("the output (" + output + ") is read-only");
        }
    }

    /** Exact for blocks of one matrix, whose columns or rows interleave; otherwise true if the address ranges meet. */
    static boolean overlap(Matrix a, Matrix b) {
        long distance = b.segment().address() - a.segment().address();
        if (distance < 0) {
            return overlap(b, a);
        }
        if (b.segment().byteSize() == 0 || distance >= a.segment().byteSize()) {
            return false;
        }
        int bytes = a.type().bytes();
        long stride = a.leadingDimension() * bytes;
        if (a.type() != b.type() || a.leadingDimension() != b.leadingDimension()) {
            return true;
        }
        long offset = distance % stride;
        boolean wraps = offset + (long) b.minorSize() * bytes > stride;
        return offset < (long) a.minorSize() * bytes || (wraps && distance / stride + 1 < a.majorSize());
    }
}
