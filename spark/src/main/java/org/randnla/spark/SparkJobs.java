package org.randnla.spark;

import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.randnla.internal.Checks;

/** Runs Spark jobs so that they fail, and stop, as the rest of the library does. */
final class SparkJobs {
    private SparkJobs() {}

    /** A bad row becomes an {@link IllegalArgumentException}, and an interrupt cancels the job. */
    static <T> T run(SparkContext context, Supplier<T> action) {
        Checks.notInterrupted();
        String tag = "randnla-" + UUID.randomUUID();
        context.addJobTag(tag);
        try {
            return action.get();
        } catch (Exception e) { // Scala throws checked exceptions without declaring them.
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof BadRowException) {
                    throw new IllegalArgumentException(cause.getMessage(), e);
                }
            }
            if (e instanceof InterruptedException) {
                context.cancelJobsWithTag(tag);
                Thread.currentThread().interrupt();
                Checks.notInterrupted();
            }
            throw e;
        } finally {
            context.removeJobTag(tag);
        }
    }

    /** Drops an RDD from Spark's cache, if it is there and Spark still runs. */
    static void release(JavaRDD<?> rdd) {
        if (rdd.getStorageLevel().isValid() && !rdd.context().isStopped()) {
            rdd.unpersist(false);
        }
    }
}
