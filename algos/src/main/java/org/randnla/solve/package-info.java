/**
 * Least squares and linear systems (§10 and §17 of Martinsson and Tropp's survey, arXiv:2002.01387).
 *
 * <p>Start with {@link org.randnla.solve.LeastSquares} for a matrix of any shape and rank, or with {@link
 * org.randnla.solve.LinearSystem} for a square one that is stored; both choose a method. An operator known only by its
 * products needs {@link org.randnla.solve.ConjugateGradient} if it is positive definite, and {@link
 * org.randnla.solve.Gmres} if it is only square. Each returns a {@link org.randnla.solve.Solution} with the true
 * residual. One that does not converge throws an exception that carries its best solution.
 */
package org.randnla.solve;
