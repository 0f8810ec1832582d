/** The algorithms on a tall matrix whose rows lie in partitions elsewhere, as passes whose results are small. Not exported. */
package org.randnla.support.distributed;
