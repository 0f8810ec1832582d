/**
 * Traces, norms, extreme eigenvalues and products of matrices, each with a measure of its error (§4 to §7).
 *
 * <p>Start from the quantity that you want:
 *
 * <ul>
 *   <li>{@link Trace} for tr A or the Frobenius norm, and {@link Diagonal} for the diagonal;
 *   <li>{@link SpectralSum} for log det A, tr A⁻¹ or any tr f(A);
 *   <li>{@link SpectralNorm} and {@link SchattenNorm} for norms, and {@link ExtremeEigenvalues} for a few eigenpairs;
 *   <li>{@link SampledProduct} for a matrix product with a long inner dimension.
 * </ul>
 *
 * <p>Each is an immutable settings object, as in {@code Trace.tolerance(1e-3).compute(a)}. All but the last need only
 * products with a {@link org.randnla.LinearOperator}. A scalar result is an {@link Estimate}, which has a confidence
 * interval.
 */
package org.randnla.estimate;
