/** The Lanczos, Golub–Kahan and conjugate gradient recurrences, with their stopping rules and quadrature. Not exported. */
package org.randnla.support.krylov;
