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
 * small W, so ΦQ and ΘQ follow from products that the same pass accumulates.
 */
public final class DistributedSingleView {
    private final SingleViewPass view;
    private final TsqrPass<SingleViewPass.Totals> pass;

    public DistributedSingleView(int columns, int rank, long seed) {
        view = new SingleViewPass(columns, Checks.between("rank", rank, 1, columns), seed);
        pass = new TsqrPass<>(view, view.width());
        WireArrays.checkSize("the sketch for rank " + rank, (double) pass.totalsSize(columns));
    }

    /** The one pass, which yields the rows of Y. */
    public PreparedPass<TsqrPass.Totals<SingleViewPass.Totals>> pass() {
        return new PreparedPass<>(pass, BroadcastData.of(view.columns()));
    }

    /** The number of columns of Y. */
    public int rangeSize() {
        return view.width();
    }

    /** The SVD from the result of that pass. Its U is a product with Y. */
    public TallFactors finish(Partitions.Result<TsqrPass.Totals<SingleViewPass.Totals>> result) {
        TsqrPass.Totals<SingleViewPass.Totals> totals = result.totals();
        int rank = view.rank();
        TallFactors.checkRank(rank, result.rows(), view.columns());
        try (Scratch scratch = Scratch.open()) {
            Sketches sketches = view.sketches(totals.inner, scratch);
            sketches.checkFinite();
            DenseSvd range = DenseSvd.of(pass.triangle(totals, scratch), scratch);
            Matrix w = range.v().toDense(scratch);
            Columns.scale(TallFactors.pseudoinverse(range.values(), range.values()[0]), w);
            Reconstruction reconstruction = new Reconstruction(
                    new SketchMaps(view.shape()),
                    sketches,
                    w,
                    view.phiY(totals.inner, scratch).times(w, scratch),
                    view.thetaY(totals.inner, scratch).times(w, scratch),
                    scratch);
            return new TallFactors(
                    result.rows(),
                    reconstruction.values(rank),
                    reconstruction.v(rank, scratch),
                    reconstruction.u(rank, scratch),
                    reconstruction.error(rank).likely(),
                    1,
                    reconstruction.reliableValues(rank));
        }
    }
}
