/** Slow and accurate computations, against which tests and benchmarks hold the library's results. Not shipped. */
@NullMarked
package org.randnla.reference;

import org.jspecify.annotations.NullMarked;
