/** Parts that several families of algorithms use. Not exported. */
package org.randnla.support;
