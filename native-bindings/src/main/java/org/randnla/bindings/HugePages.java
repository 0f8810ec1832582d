package org.randnla.bindings;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * Zeroed memory from Linux that is untouched until used, and then comes in huge pages.
 *
 * <p>{@link Arena#allocate} writes to every small page at once, which takes several times as long.
 */
public final class HugePages {
    /** Whether {@link #allocate} works on this system. */
    public static final boolean SUPPORTED = "Linux".equals(System.getProperty("os.name"));

    /** The alignment of a huge page, which is a multiple of every small page's size. */
    private static final long ALIGNMENT = 2L << 20;

    private static final int MADV_HUGEPAGE = 14;

    private static final class Libc {
        static final MethodHandle CALLOC = link("calloc", FunctionDescriptor.of(ADDRESS, JAVA_LONG, JAVA_LONG));
        static final MethodHandle FREE = link("free", FunctionDescriptor.ofVoid(ADDRESS));
        static final MethodHandle MADVISE =
                link("madvise", FunctionDescriptor.of(JAVA_INT, ADDRESS, JAVA_LONG, JAVA_INT));

        private static MethodHandle link(String name, FunctionDescriptor descriptor) {
            Linker linker = Linker.nativeLinker();
            return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), descriptor);
        }

        private Libc() {}
    }

    private HugePages() {}

    /** Allocates {@code bytes} that are freed with {@code arena}, which the caller has found to be open. */
    public static MemorySegment allocate(long bytes, Arena arena) {
        MemorySegment block;
        try {
            block = (MemorySegment) Libc.CALLOC.invokeExact(bytes + ALIGNMENT, 1L);
        } catch (Throwable e) {
            throw new IllegalStateException("calloc failed", e);
        }
        if (block.address() == 0) {
            throw new OutOfMemoryError("cannot allocate " + bytes + " bytes off the heap");
        }
        MemorySegment aligned = block.reinterpret(bytes + ALIGNMENT, arena, HugePages::free)
                .asSlice(-block.address() & (ALIGNMENT - 1), bytes);
        try {
            // Only advice: where it is declined, small pages serve.
            int _ = (int) Libc.MADVISE.invokeExact(aligned, bytes, MADV_HUGEPAGE);
        } catch (Throwable e) {
            throw new IllegalStateException("madvise failed", e);
        }
        return aligned;
    }

    private static void free(MemorySegment block) {
        try {
            Libc.FREE.invokeExact(block);
        } catch (Throwable e) {
            throw new IllegalStateException("free failed", e);
        }
    }
}
