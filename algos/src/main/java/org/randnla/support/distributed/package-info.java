/**
 * The algorithms on a tall matrix whose rows are partitioned among machines. Each is a sequence of passes over the rows,
 * whose results are small. Not exported.
 *
 * <p>{@link Partitions} runs a {@link Pass}, and is all that a cluster framework has to implement. {@link TallMatrix} turns
 * passes into the products that {@link TallSvd} and {@link TallRegression} need.
 */
package org.randnla.support.distributed;
