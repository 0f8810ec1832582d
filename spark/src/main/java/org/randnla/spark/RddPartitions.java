package org.randnla.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.randnla.support.distributed.BroadcastData;
import org.randnla.support.distributed.Partitions;
import org.randnla.support.distributed.Pass;
import org.randnla.support.distributed.PreparedPass;
import scala.Tuple2;

/** Runs passes over checked rows as Spark jobs. */
record RddPartitions(JavaRDD<NumberedRow> rows, int columns) implements Partitions {
    /** About how many totals one task of the reduction tree merges. */
    private static final int FAN_IN = 16;

    /** So few partitions need no tree, and a plain fold is submitted some milliseconds sooner. */
    private static final int MAX_FOLDED = 4;

    /** From 2 MB on, the last merge takes a stage of its own, so that the driver receives only one total. */
    private static final long LARGE_TOTALS = 1 << 18;

    @Override
    public <T extends Serializable> Result<T> run(Pass<T> pass, BroadcastData data) {
        Broadcast<BroadcastData> broadcast = broadcast(data);
        try {
            return sum(outputs(pass, broadcast, false), pass);
        } finally {
            if (!rows.context().isStopped()) {
                broadcast.destroy();
            }
        }
    }

    /** The rows that a pass yields, and its totals, as a lazy RDD. */
    <T extends Serializable> JavaRDD<TaskOutput<T>> outputs(PreparedPass<T> prepared) {
        return outputs(prepared.pass(), broadcast(prepared.broadcast()), true);
    }

    static <T extends Serializable> JavaRDD<NumberedRow> rowsOf(JavaRDD<TaskOutput<T>> outputs) {
        return outputs.flatMap(output -> Arrays.asList(output.rows).iterator());
    }

    /** Merges the totals in a tree. Spark keeps one attempt of each task, so a row counts once whatever fails. */
    <T extends Serializable> Result<T> sum(JavaRDD<TaskOutput<T>> outputs, Pass<T> pass) {
        int partitions = outputs.getNumPartitions();
        int depth = Math.max(2, (int) Math.ceil(Math.log(partitions) / Math.log(FAN_IN)));
        boolean onExecutor = pass.totalsSize(columns) >= LARGE_TOTALS;
        Function2<TaskOutput<T>, TaskOutput<T>, TaskOutput<T>> merge = (first, second) -> first.merge(second, pass);
        TaskOutput<T> empty = TaskOutput.empty();
        TaskOutput<T> all = SparkJobs.run(
                rows.context(),
                () -> partitions <= MAX_FOLDED && !onExecutor
                        ? outputs.fold(empty, merge)
                        : outputs.treeAggregate(empty, merge, merge, depth, onExecutor));
        if (all.totals == null) {
            throw new IllegalStateException("the data changed between passes, and now has no rows");
        }
        return new Result<>(all.rowCount, all.totals);
    }

    /** Rows at one position would get the same column of each test matrix, which no error estimate would detect. */
    void checkPositionsDiffer() {
        List<Long> repeated = SparkJobs.run(
                rows.context(),
                () -> rows.mapToPair(row -> new Tuple2<>(row.position, 1))
                        .reduceByKey(Integer::sum)
                        .filter(count -> count._2() > 1)
                        .keys()
                        .top(1));
        if (!repeated.isEmpty()) {
            throw new IllegalArgumentException("several rows have the index " + repeated.getFirst());
        }
    }

    private <T extends Serializable> JavaRDD<TaskOutput<T>> outputs(
            Pass<T> pass, Broadcast<BroadcastData> broadcast, boolean yieldsRows) {
        return rows.mapPartitions(partition -> PassOverPartition.over(partition, pass, broadcast.value(), yieldsRows));
    }

    private Broadcast<BroadcastData> broadcast(BroadcastData data) {
        return JavaSparkContext.fromSparkContext(rows.context()).broadcast(data);
    }
}
