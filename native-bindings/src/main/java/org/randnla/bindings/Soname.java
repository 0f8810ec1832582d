package org.randnla.bindings;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.zip.CRC32;

/**
 * Hides the name under which a Linux library offers itself to others.
 *
 * <p>The loader gives a library that is already in the process to whoever needs its name. Debian's {@code libblas.so.3},
 * which Spark's MLlib loads, would then run on the kernel table of our other release of OpenBLAS, and silently compute
 * nonsense. So the entry's tag becomes one that the loader ignores in a library, which changes one byte.
 *
 * <p>It uses no channel, which an interrupt would close.
 */
final class Soname {
    private static final byte SHOWN = 14;
    private static final byte HIDDEN = 21;

    /** The magic number, 64 bits, and little-endian order. */
    private static final long IDENTITY = 0x01_02_46_4C_45_7FL;

    private static final int DYNAMIC_SEGMENT = 2;
    private static final int ENTRY_BYTES = 16;

    private Soname() {}

    /** Changes a file that has a name to show, and leaves any other as it is. */
    static void hide(Path library) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(library.toFile(), "rw")) {
            long place = find(file, SHOWN);
            if (place >= 0) {
                file.seek(place);
                file.write(HIDDEN);
            }
        }
    }

    /** Whether the file shows no name, and had this CRC-32 before its name was hidden. */
    static boolean isHiddenCopy(Path library, long checksum) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(library.toFile(), "r")) {
            long place = find(file, HIDDEN);
            CRC32 crc = new CRC32();
            byte[] chunk = new byte[1 << 16];
            file.seek(0);
            long start = 0;
            for (int count = file.read(chunk); count > 0; start += count, count = file.read(chunk)) {
                if (place >= start && place < start + count) {
                    chunk[(int) (place - start)] = SHOWN;
                }
                crc.update(chunk, 0, count);
            }
            return crc.getValue() == checksum && find(file, SHOWN) < 0;
        }
    }

    /** The place of a tag in the dynamic segment of an ELF file, or −1. */
    private static long find(RandomAccessFile file, byte tag) throws IOException {
        if (read(file, 0, 6) != IDENTITY) {
            return -1;
        }
        for (int i = 0; i < read(file, 56, 2); i++) {
            long header = read(file, 32, 8) + i * read(file, 54, 2);
            if (read(file, header, 4) == DYNAMIC_SEGMENT) {
                for (long place = read(file, header + 8, 8); read(file, place, 8) != 0; place += ENTRY_BYTES) {
                    if (read(file, place, 8) == tag) {
                        return place;
                    }
                }
            }
        }
        return -1;
    }

    /** A little-endian number, or 0 outside the file. */
    private static long read(RandomAccessFile file, long place, int bytes) throws IOException {
        ByteBuffer number = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        if (place >= 0 && place <= file.length() - bytes) {
            file.seek(place);
            file.readFully(number.array(), 0, bytes);
        }
        return number.getLong();
    }
}
