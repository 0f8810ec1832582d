/**
 * Low-rank approximation (§11 to §15 of Martinsson and Tropp's survey, arXiv:2002.01387).
 *
 * <p>Start with {@link org.randnla.lowrank.RandomizedSvd}, to a rank or to a tolerance. For other needs:
 *
 * <ul>
 *   <li>{@link org.randnla.lowrank.RandomizedPca} centres the data first.
 *   <li>{@link org.randnla.lowrank.Nystrom} and {@link org.randnla.lowrank.RandomizedEigen} give eigenpairs of a
 *       positive semidefinite and of any Hermitian matrix.
 *   <li>{@link org.randnla.lowrank.RandomizedId} approximates a matrix by its own columns and rows.
 *   <li>{@link org.randnla.lowrank.SingleViewSvd} reads a matrix once, in pieces, and never holds it.
 *   <li>{@link org.randnla.lowrank.Rangefinder} gives an orthonormal basis alone.
 * </ul>
 *
 * <p>Throughout, A is m×n, k is the rank, A* is the adjoint, ε is the precision of the element type, and ‖·‖ is the
 * Frobenius norm unless stated. A result has the element type of A, lives in the arena of the call, and holds no
 * reference to A. Only {@code computeInPlace} changes A.
 */
package org.randnla.lowrank;
