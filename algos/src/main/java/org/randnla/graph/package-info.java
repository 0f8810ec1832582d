/**
 * Graph Laplacians (§7.4 and §18 of Martinsson and Tropp's survey, arXiv:2002.01387), in float64 and float32.
 *
 * <p>Start with a {@link org.randnla.graph.Graph}, made from an edge list, a matrix of weights or a Laplacian.
 * {@link org.randnla.graph.SparseCholesky} factors it, or any symmetric diagonally dominant matrix, into a
 * {@link org.randnla.graph.LaplacianSolver}. {@link org.randnla.graph.EffectiveResistances},
 * {@link org.randnla.graph.Sparsifier} and {@link org.randnla.graph.Fiedler} are built on that factorization, and need
 * only the graph.
 */
package org.randnla.graph;
