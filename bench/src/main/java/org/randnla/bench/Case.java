package org.randnla.bench;

import java.util.List;

/** A piece of work, as randnla does it and as a baseline does. */
record Case(String name, Timer product, String baselineName, Timer baseline) {
    /** Measures something a few times. */
    @FunctionalInterface
    interface Timer {
        List<Double> seconds() throws Exception;

        /** Installs what it needs, or says what to install, before any time is spent. */
        default void prepare() throws InterruptedException {}
    }
}
