package org.randnla.support.distributed;

import java.util.function.IntToLongFunction;
import org.randnla.StoredMatrix;

/**
 * Some rows of a partition, which are valid until the next block.
 *
 * @param positions for each row a number that no other row has, which selects its column of a test matrix
 */
public record RowBlock(StoredMatrix entries, IntToLongFunction positions) {}
