/**
 * Readers and writers of matrix files. Use {@link org.randnla.io.Npy} for NumPy's dense arrays, which it can map
 * without a copy; {@link org.randnla.io.MatrixMarket} for text and for sparse matrices; and
 * {@link org.randnla.io.MatrixStream} to read either once without holding it.
 *
 * <p>A malformed file throws {@link org.randnla.io.MatrixFormatException}. A written file appears whole or not at all.
 */
package org.randnla.io;
