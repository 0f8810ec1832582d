/** Small operations on matrices, written once for the four element types. Not exported. */
package org.randnla.internal.matrix;
