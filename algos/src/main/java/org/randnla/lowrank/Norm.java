package org.randnla.lowrank;

/** The norm in which {@link ToleranceSvd} measures the error and A. */
public enum Norm {
    /** The square root of the sum of the squares of the entries. */
    FROBENIUS,
    /** The largest singular value. */
    SPECTRAL
}
