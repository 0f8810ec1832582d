/** A posteriori estimates of an approximation's error (§12). Not exported. */
package org.randnla.support.error;
