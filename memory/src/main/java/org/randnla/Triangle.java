package org.randnla;

/** A triangle of a square matrix, with its diagonal. */
public enum Triangle {
    /** The entries on and above the diagonal. */
    UPPER,
    /** The entries on and below the diagonal. */
    LOWER
}
