package org.randnla.bindings;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.zip.CRC32;

/**
 * Hides the SONAME of a Linux library, under which the loader offers it to other libraries.
 *
 * <p>The loader gives a library that is already in the process to whoever needs its name. Debian's
 * {@code libblas.so.3}, which Spark's MLlib loads, would then run on the kernel table of our other release of OpenBLAS,
 * and silently compute nonsense. So the entry's tag becomes one that the loader ignores in a library, which changes one
 * byte.
 *
 * <p>It uses no channel, which an interrupt would close.
 */
final class Soname {
    private static final byte DT_SONAME = 14;
    private static final byte DT_DEBUG = 21;

    /** The magic number, 64 bits, and little-endian order. */
    private static final long ELF_IDENTITY = 0x01_02_46_4C_45_7FL;

    private static final int DYNAMIC_SEGMENT = 2;
    private static final int ENTRY_BYTES = 16;

    private Soname() {}

    /** Changes a file that has a name to show, and leaves any other as it is. */
    static void hide(Path library) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(library.toFile(), "rw")) {
            long offset = find(file, DT_SONAME);
            if (offset >= 0) {
                file.seek(offset);
                file.write(DT_DEBUG);
            }
        }
    }

    /** Whether the file shows no name, and had this CRC-32 before its name was hidden. */
    static boolean isHiddenCopy(Path library, long checksum) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(library.toFile(), "r")) {
            long offset = find(file, DT_DEBUG);
            CRC32 crc = new CRC32();
            byte[] chunk = new byte[1 << 16];
            file.seek(0);
            long start = 0;
            for (int count = file.read(chunk); count > 0; start += count, count = file.read(chunk)) {
                if (offset >= start && offset < start + count) {
                    chunk[(int) (offset - start)] = DT_SONAME;
                }
                crc.update(chunk, 0, count);
            }
            return crc.getValue() == checksum && find(file, DT_SONAME) < 0;
        }
    }

    /** The offset of a tag in the dynamic segment of an ELF file, or −1. */
    private static long find(RandomAccessFile file, byte tag) throws IOException {
        if (read(file, 0, 6) != ELF_IDENTITY) {
            return -1;
        }
        for (int i = 0; i < read(file, 56, 2); i++) {
            long header = read(file, 32, 8) + i * read(file, 54, 2);
            if (read(file, header, 4) == DYNAMIC_SEGMENT) {
                for (long offset = read(file, header + 8, 8); read(file, offset, 8) != 0; offset += ENTRY_BYTES) {
                    if (read(file, offset, 8) == tag) {
                        return offset;
                    }
                }
            }
        }
        return -1;
    }

    /** A little-endian number, or 0 outside the file. */
    private static long read(RandomAccessFile file, long offset, int bytes) throws IOException {
        ByteBuffer number = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        if (offset >= 0 && offset <= file.length() - bytes) {
            file.seek(offset);
            file.readFully(number.array(), 0, bytes);
        }
        return number.getLong();
    }
}
