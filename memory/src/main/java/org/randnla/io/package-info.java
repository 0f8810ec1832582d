/** Readers and writers of NumPy and Matrix Market files. A written file appears whole or not at all. */
package org.randnla.io;
