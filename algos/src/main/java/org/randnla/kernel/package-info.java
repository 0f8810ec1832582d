/** Kernel matrices, their Nyström and random-feature approximations, kernel ridge regression and kernel PCA (§19). */
package org.randnla.kernel;
