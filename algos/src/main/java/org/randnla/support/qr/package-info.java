/** Column-pivoted QR, and the early stop and the solves that it shares with UTV (§16). Not exported. */
package org.randnla.support.qr;
