package org.randnla;

/** Which lines of a matrix lie together in memory. */
public enum Order {
    /** Columns do, as in LAPACK. A sparse matrix is in compressed sparse column form. */
    COLUMN_MAJOR,
    /** Rows do, as in C and NumPy. A sparse matrix is in compressed sparse row form. */
    ROW_MAJOR;

    Order flip() {
        return this == COLUMN_MAJOR ? ROW_MAJOR : COLUMN_MAJOR;
    }
}
