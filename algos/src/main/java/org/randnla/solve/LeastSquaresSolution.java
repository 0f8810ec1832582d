package org.randnla.solve;

/** The solution of a least-squares problem. Its residuals are those of AX − B, without a ridge's penalty. */
public final class LeastSquaresSolution extends Solution {
    private final int rank;
    private final double backwardError;
    private final LeastSquares.Method method;

    LeastSquaresSolution(Solution solution, int rank, double backwardError, LeastSquares.Method method) {
        super(solution);
        this.rank = rank;
        this.backwardError = backwardError;
        this.method = method;
    }

    /**
     * The numerical rank of A. A ridge raises it to min(m, n), unless √λ is below the rank tolerance times the norms of
     * the columns.
     */
    public int rank() {
        return rank;
    }

    /**
     * An estimate of the least relative change of A and b, in the Frobenius norm, for which x is exact; the largest
     * among the columns. It treats A's columns, or a wide A's rows, as scaled to norm 1, so the change is small in
     * each.
     */
    public double backwardError() {
        return backwardError;
    }

    /** The method that did the work, which is never {@code AUTOMATIC}. */
    public LeastSquares.Method method() {
        return method;
    }
}
