/** The settings, targets and statistics that all families of algorithms share. Not exported. */
package org.randnla.support;
