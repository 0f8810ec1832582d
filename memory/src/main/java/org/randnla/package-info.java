/**
 * Matrices and operators.
 *
 * <p>A {@link org.randnla.Matrix} or {@link org.randnla.SparseMatrix} is a view of off-heap memory, and lives as long as
 * the arena of that memory. Indices start at 0. Bad arguments throw {@link java.lang.IllegalArgumentException}.
 */
package org.randnla;
