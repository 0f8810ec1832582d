package org.randnla.bindings;

import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/** Turns a JVM's refusal of native access into one line that says what to do. */
public final class NativeAccess {
    private NativeAccess() {}

    /** Makes a harmless restricted call, which must stand in the module that is to be tested. */
    public static void require(Supplier<MemorySegment> restricted) {
        try {
            var _ = restricted.get();
        } catch (IllegalCallerException e) {
            String modules = NativeAccess.class.getModule().isNamed()
                    ? "org.randnla.bindings,org.randnla.memory"
                    : "ALL-UNNAMED";
            throw new IllegalStateException(
                    "randnla needs native access: start the JVM with --enable-native-access=" + modules, e);
        }
    }
}
