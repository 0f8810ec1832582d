package org.randnla.support.distributed;

import org.randnla.Matrix;
import org.randnla.internal.Checks;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseSvd;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.singleview.Reconstruction;
import org.randnla.support.singleview.SketchMaps;
import org.randnla.support.singleview.Sketches;

/**
 * The single-view SVD (§15) of a distributed matrix. The range sketch Y stays with the rows. Its basis is Q = YW for a
 * small W, so ΦQ and ΘQ follow from products that the same pass gathers.
 */
public final class DistributedSingleView {
    private final SingleViewPass view;
    private final TsqrPass pass;

    public DistributedSingleView(int columns, int rank, long seed) {
        view = new SingleViewPass(columns, Checks.between("rank", rank, 1, columns), seed);
        pass = new TsqrPass(view, view.width());
        WireArrays.checkSize("the sketch for rank " + rank, (double) pass.totalsSize(columns));
    }

    /** The one pass, which yields the rows of Y. */
    public TallFactors.Recipe recipe() {
        return new TallFactors.Recipe(pass, BroadcastData.of(view.columns(), new double[0][]));
    }

    /** The columns of Y. */
    public int rangeSize() {
        return view.width();
    }

    /** The SVD from that pass's totals. Its U is a product with Y. */
    public TallFactors finish(Partitions.Totals totals) {
        int rank = view.rank();
        TallFactors.checkRank(rank, totals.rows, view.columns());
        try (Scratch scratch = Scratch.open()) {
            Sketches sketches = view.sketches(totals, scratch);
            sketches.checkFinite();
            DenseSvd range = DenseSvd.of(pass.triangle(totals, scratch), scratch);
            Matrix w = range.v().toDense(scratch);
            Columns.scale(TallFactors.pseudoinverse(range.values(), range.values()[0]), w);
            Reconstruction whole = new Reconstruction(
                    new SketchMaps(view.shape()),
                    sketches,
                    w,
                    view.phiY(totals, scratch).times(w, scratch),
                    view.thetaY(totals, scratch).times(w, scratch),
                    scratch);
            return new TallFactors(
                    totals.rows,
                    whole.values(rank),
                    whole.v(rank, scratch),
                    whole.u(rank, scratch),
                    whole.error(rank).likely(),
                    1);
        }
    }
}
