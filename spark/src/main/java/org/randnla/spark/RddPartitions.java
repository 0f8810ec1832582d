package org.randnla.spark;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.randnla.support.distributed.BroadcastData;
import org.randnla.support.distributed.Partitions;
import org.randnla.support.distributed.Pass;
import org.randnla.support.distributed.TallFactors;
import scala.Tuple2;

/** Runs passes over checked rows as Spark jobs. */
record RddPartitions(JavaRDD<NumberedRow> rows, int columns) implements Partitions {
    /** About how many totals meet in one task of the tree. */
    private static final int FAN_IN = 16;

    /** So few totals meet at the root anyway, and a plain fold is submitted some milliseconds sooner. */
    private static final int FEW = 4;

    /** From 2 MB on, the last merge takes a stage of its own, so that the driver receives only one total. */
    private static final long LARGE_TOTALS = 1 << 18;

    @Override
    public Totals run(Pass pass, BroadcastData shipment) {
        Broadcast<double[][]> shipped = broadcast(shipment);
        try {
            return sum(pieces(pass, shipped, false), pass);
        } finally {
            if (!rows.context().isStopped()) {
                shipped.destroy();
            }
        }
    }

    /** The rows that a pass yields, and its totals, when they are asked for. */
    JavaRDD<Piece> pieces(TallFactors.Recipe recipe) {
        return pieces(recipe.pass(), broadcast(recipe.shipment()), true);
    }

    static JavaRDD<NumberedRow> rowsOf(JavaRDD<Piece> pieces) {
        return pieces.flatMap(piece -> Arrays.asList(piece.rows).iterator());
    }

    /** Merges the totals in a tree. Spark keeps one attempt of each task, so a row counts once whatever fails. */
    Totals sum(JavaRDD<Piece> pieces, Pass pass) {
        int partitions = pieces.getNumPartitions();
        int depth = Math.max(2, (int) Math.ceil(Math.log(partitions) / Math.log(FAN_IN)));
        boolean onExecutor = pass.totalsSize(columns) >= LARGE_TOTALS;
        Function2<Piece, Piece, Piece> merge = (some, more) -> some.plus(more, pass);
        Piece all = Jobs.run(
                rows.context(),
                () -> partitions <= FEW && !onExecutor
                        ? pieces.fold(Piece.NOTHING, merge)
                        : pieces.treeAggregate(Piece.NOTHING, merge, merge, depth, onExecutor));
        if (all.covered == 0) {
            throw new IllegalStateException("the data changed between passes, and now has no rows");
        }
        return new Totals(all.covered, all.totals);
    }

    /** Rows at one position would share their part of a test matrix, which no error estimate would notice. */
    void checkPositionsDiffer() {
        List<Long> repeated = Jobs.run(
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

    private JavaRDD<Piece> pieces(Pass pass, Broadcast<double[][]> shipped, boolean yieldsRows) {
        return rows.mapPartitions(
                partition -> PartitionRun.over(partition, pass, new BroadcastData(shipped.value()), yieldsRows));
    }

    private Broadcast<double[][]> broadcast(BroadcastData shipment) {
        return JavaSparkContext.fromSparkContext(rows.context()).broadcast(shipment.arrays());
    }
}
