/**
 * Kernel matrices, their Nyström and random-feature approximations, kernel ridge regression and kernel PCA (§19).
 *
 * <p>Choose a {@link Kernel}, and call {@link Kernel#matrix} with the points as the rows of a float64 or float32
 * matrix. There are no complex kernels. Pass the {@link KernelMatrix}, whose entries are computed on demand, to
 *
 * <ul>
 *   <li>{@link KernelRidge} for regression,
 *   <li>{@link KernelPca} for principal components, or
 *   <li>{@link KernelNystrom} for a low-rank approximation K ≈ FF*.
 * </ul>
 *
 * <p>{@link RandomFeatures} draws a {@link FeatureMap} from the kernel alone, without data.
 */
package org.randnla.kernel;
