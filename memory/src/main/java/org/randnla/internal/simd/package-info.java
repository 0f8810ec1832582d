/** The inner loops, in the Vector API and as scalar twins, on raw memory. Not exported. */
package org.randnla.internal.simd;
