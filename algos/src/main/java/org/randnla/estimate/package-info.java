/** Traces, norms, extreme eigenvalues and products of matrices, each with a measure of its error (§4 to §7). */
package org.randnla.estimate;
