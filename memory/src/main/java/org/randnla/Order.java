package org.randnla;

/** Whether the columns or the rows of a matrix are contiguous in memory. */
public enum Order {
    /** Columns are, as in LAPACK. A sparse matrix is in compressed sparse column (CSC) form. */
    COLUMN_MAJOR,
    /** Rows are, as in C and NumPy. A sparse matrix is in compressed sparse row (CSR) form. */
    ROW_MAJOR;

    Order flip() {
        return this == COLUMN_MAJOR ? ROW_MAJOR : COLUMN_MAJOR;
    }
}
