/** Text, compression and atomic writes, for the readers and writers of files. Not exported. */
package org.randnla.internal.io;
