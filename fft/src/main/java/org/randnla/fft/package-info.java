/**
 * Fast transforms on FFTW. {@link org.randnla.fft.Srtt} is an embedding for any algorithm's {@code embedding} setting,
 * {@link org.randnla.fft.Fastfood} is one for random features, and {@link org.randnla.fft.Toeplitz} is an operator with
 * a fast product.
 *
 * <p>FFTW is loaded at the first transform, or by {@link org.randnla.fft.Srtt#library}. Its licence, the GPL, applies
 * to a program that is distributed with this module.
 */
package org.randnla.fft;
