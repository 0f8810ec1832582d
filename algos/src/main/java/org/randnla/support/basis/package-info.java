/** Orthonormal bases: building them, fixing their signs, and the Nyström eigendecomposition. Not exported. */
package org.randnla.support.basis;
