package org.randnla.support.qr;

/** The algorithms for pivoted QR. The exported {@code PivotedQr.Method} has constants of the same names. */
public enum QrMethod {
    AUTOMATIC,
    HQRRP,
    CQRRPT,
    LAPACK
}
