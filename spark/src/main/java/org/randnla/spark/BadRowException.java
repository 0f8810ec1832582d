package org.randnla.spark;

/** An invalid row. By this type the driver distinguishes it from any other failure of a task. */
final class BadRowException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** The problem is a predicate, such as "is null". */
    BadRowException(String problem) {
        super(problem);
    }

    /** The same problem, with a description of the row as its subject. */
    BadRowException of(String row) {
        return new BadRowException(row + " " + getMessage());
    }
}
