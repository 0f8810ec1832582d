/** The single-view sketch (§15), for one machine and for many. Not exported. */
package org.randnla.support.singleview;
