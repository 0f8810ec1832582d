/** Sketch-and-precondition with iterative refinement (§10.5), for one machine and for many. Not exported. */
package org.randnla.support.leastsquares;
