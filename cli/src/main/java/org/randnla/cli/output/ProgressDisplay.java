package org.randnla.cli.output;

import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.randnla.ProgressListener;

/** A progress bar on standard error, if the launcher found a terminal there. */
public final class ProgressDisplay implements ProgressListener, AutoCloseable {
    private static final int STEPS = 100;
    private static final int WIDTH = 72;

    private final @Nullable ProgressBar bar = Boolean.getBoolean("randnla.terminal")
            ? new ProgressBarBuilder()
                    .setTaskName("computing")
                    .setInitialMax(STEPS)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(100)
                    .hideEta()
                    .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
                    .clearDisplayOnFinish()
                    .build()
            : null;

    @Override
    public void advanced(double fraction) {
        if (bar != null) {
            bar.stepTo((long) (STEPS * fraction));
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            bar.close();
        }
    }
}
