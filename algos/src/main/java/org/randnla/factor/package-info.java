/**
 * Rank-revealing factorizations of dense matrices (§16 of Martinsson and Tropp's survey, arXiv:2002.01387).
 *
 * <p>Start with {@link org.randnla.factor.PivotedQr}, which is the fastest. Take {@link
 * org.randnla.factor.RandomizedUtv} where the rank or the singular values must be nearly those of the SVD. Both run to
 * the end, to a rank or to a tolerance, and return a {@link org.randnla.factor.RankRevealing}, which gives the
 * numerical rank, low-rank approximations, null spaces and least-squares solutions.
 */
package org.randnla.factor;
