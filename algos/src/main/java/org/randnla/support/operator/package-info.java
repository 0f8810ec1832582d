/** Operators made from others: products, centred matrices and counted ones; and the checks of a caller's operator. Not exported. */
package org.randnla.support.operator;
