/**
 * Rank-structured matrices (§20): compression to the HODLR and HBS formats, and direct solvers for both, in all four
 * types.
 *
 * <p>Start with {@link org.randnla.hierarchical.Compression}, which turns a square operator into a
 * {@link org.randnla.hierarchical.HierarchicalMatrix}. That multiplies in about linear time, and its {@code factor}
 * gives a {@link org.randnla.hierarchical.HierarchicalFactorization} for solves and determinants. If the indices stand
 * for points that are not listed along a curve, give the compression a {@link org.randnla.hierarchical.ClusterTree} of
 * those points.
 */
package org.randnla.hierarchical;
