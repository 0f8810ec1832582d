/** Argument checks, native memory, threads, and the limit on concurrent calls of OpenBLAS. Not exported. */
package org.randnla.internal;
