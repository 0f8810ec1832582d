/**
 * Random embeddings (§8 and §9 of Martinsson and Tropp's survey, arXiv:2002.01387).
 *
 * <p>Start with an {@link org.randnla.sketch.EmbeddingKind}, such as {@code sparseSign()}. Pass it to an algorithm's
 * {@code embedding} setting, or draw an {@link org.randnla.sketch.Embedding} from it and sketch a matrix yourself.
 * {@link org.randnla.sketch.EmbeddingDimension} says how many rows a given distortion needs.
 */
package org.randnla.sketch;
