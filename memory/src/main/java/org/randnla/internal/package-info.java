/** Argument checks, native memory, threads, and the way into OpenBLAS. Not exported. */
package org.randnla.internal;
