package org.randnla.internal;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.randnla.bindings.HugePages;

/** Allocates zeroed off-heap memory, aligned to a cache line. */
public final class NativeMemory {
    static final int ALIGNMENT = 64;

    /** From this size on, first touch costs more than the system calls that avoid it. */
    private static final long HUGE_PAGE_THRESHOLD = 4L << 20;

    /** From this size on, it is worth asking whether the machine has the memory. */
    private static final long MEMORY_CHECK_THRESHOLD = 256L << 20;

    private static final List<String> CONTAINER_LIMITS =
            List.of("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes");

    private NativeMemory() {}

    /** Allocates {@code count} items of {@code itemBytes} each, which live as long as {@code arena}. */
    public static MemorySegment allocate(long count, int itemBytes, Arena arena) {
        checkAvailable((double) count * itemBytes);
        Confinement.requireNativeAccess();
        long bytes = count * itemBytes;
        if (bytes >= HUGE_PAGE_THRESHOLD && HugePages.SUPPORTED && isPlainConfined(arena)) {
            return HugePages.allocate(bytes, arena);
        }
        MemorySegment segment =
                Checks.storage("the arena's memory", arena.allocate(bytes, ALIGNMENT), bytes, ALIGNMENT);
        // A caller's own kind of arena may hand out used memory.
        return isFromJdk(arena) || arena instanceof Scratch || arena instanceof SlabAllocator
                ? segment
                : segment.fill((byte) 0);
    }

    /** Refuses more memory than is available. Linux would grant it, and kill the process when the pages are touched. */
    public static void checkAvailable(double bytes) {
        if (bytes < MEMORY_CHECK_THRESHOLD) {
            return;
        }
        long available = availableBytes();
        if (bytes > available) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "this needs %.1f GB of memory, but %.1f GB are available",
                    bytes / 1e9,
                    available / 1e9));
        }
    }

    /** Whether {@link #checkAvailable} would accept so many bytes. */
    public static boolean isAvailable(double bytes) {
        return bytes < MEMORY_CHECK_THRESHOLD || bytes <= availableBytes();
    }

    private static boolean isFromJdk(Arena arena) {
        return arena.getClass().getModule().equals(Arena.class.getModule());
    }

    /** Other arenas must see the allocation: an automatic one counts it toward collection, a caller's may limit it. */
    private static boolean isPlainConfined(Arena arena) {
        return isFromJdk(arena) && Confinement.isConfined(arena.allocate(0));
    }

    private static long availableBytes() {
        long free = 0;
        for (String line : linesOf("/proc/meminfo")) {
            if (line.startsWith("MemAvailable:") || line.startsWith("SwapFree:")) {
                free += 1024 * Long.parseLong(line.replaceAll("\\D", ""));
            }
        }
        long available = free > 0 ? free : 1L << 48;
        for (String file : CONTAINER_LIMITS) {
            for (String line : linesOf(file)) {
                if (line.matches("\\d{1,18}")) {
                    available = Math.min(available, Long.parseLong(line));
                }
            }
        }
        return available;
    }

    private static List<String> linesOf(String file) {
        try {
            return Files.readAllLines(Path.of(file));
        } catch (IOException absentOnThisSystem) {
            return List.of();
        }
    }
}
