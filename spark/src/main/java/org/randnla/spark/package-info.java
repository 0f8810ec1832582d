/**
 * The SVD, PCA and least squares of a float64 matrix whose rows are spread over an Apache Spark cluster.
 *
 * <p>For an SVD, wrap the rows in a {@link org.randnla.spark.SparkMatrix} and pass that to {@link
 * org.randnla.spark.SparkSvd}. {@link org.randnla.spark.SparkPca} and {@link org.randnla.spark.SparkRegression} are Spark ML
 * estimators, for a {@code Pipeline} or on their own. Results are on the heap or in RDDs, so no method takes an arena.
 */
@org.jspecify.annotations.NullMarked
package org.randnla.spark;
