/** The SVD, PCA and least squares of a matrix whose rows are spread over an Apache Spark cluster. */
@org.jspecify.annotations.NullMarked
package org.randnla.spark;
