/** Sketch-and-precondition and its recurrences, for one machine and for many. Not exported. */
package org.randnla.support.leastsquares;
