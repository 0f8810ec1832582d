package org.randnla.spark;

/** A fault in the data, which the driver tells from any other failure of a task. */
final class BadRowException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** Says what the row is or has. */
    BadRowException(String fault) {
        super(fault);
    }

    /** The same fault, of the row that is named. */
    BadRowException of(String row) {
        return new BadRowException(row + " " + getMessage());
    }
}
