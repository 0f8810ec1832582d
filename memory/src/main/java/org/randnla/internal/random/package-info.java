/** Counter-based random streams, and the distributions and matrices that are drawn from them. Not exported. */
package org.randnla.internal.random;
