/** LAPACK, with every argument checked, for the four element types. Not exported. */
package org.randnla.internal.lapack;
