package org.randnla.support;

import java.util.Locale;
import org.randnla.NotConvergedException;
import org.randnla.internal.Checks;

/** How far an approximation or a factorization goes: to the end, to a rank, or to a tolerance. */
public sealed interface RankTarget {
    /** All min(m, n) steps. */
    record Complete() implements RankTarget {}

    /** A given rank. */
    record Fixed(int rank) implements RankTarget {
        public Fixed {
            Checks.atLeast("rank", rank, 1);
        }
    }

    /** The least rank, up to {@code maxRank}, at which the relative error is within the tolerance. */
    record Tolerance(double tolerance, int maxRank) implements RankTarget {
        public Tolerance {
            Checks.fraction("tolerance", tolerance);
        }

        /** With no limit on the rank. */
        public Tolerance(double tolerance) {
            this(tolerance, Integer.MAX_VALUE);
        }

        public Tolerance withMaxRank(int limit) {
            return new Tolerance(tolerance, Checks.atLeast("maxRank", limit, 1));
        }

        /**
         * The failure of a Frobenius tolerance. {@code limited} says that the limit on the rank is the cause, and not
         * rounding.
         */
        public NotConvergedException outOfReach(int rank, boolean limited, double error, Object reached) {
            String cause = (limited ? "at the limit of rank " : "rounding sets in, and at rank ") + rank;
            return outOfReach(cause, "Frobenius", error, reached);
        }

        /** The failure for any cause, which is a clause that "the relative error is" can follow, and in any norm. */
        public NotConvergedException outOfReach(String cause, String norm, double error, Object reached) {
            return new NotConvergedException(
                    String.format(
                            Locale.ROOT,
                            "the tolerance %.2e is out of reach: %s the relative %s error is %.2e",
                            tolerance,
                            cause,
                            norm,
                            error),
                    reached);
        }
    }

    /** The largest rank that a result for a matrix of this shape may have. Refuses a fixed rank above min(m, n). */
    default int largestRank(int rows, int columns) {
        int full = Math.min(rows, columns);
        return switch (this) {
            case Complete _ -> full;
            case Tolerance tolerance -> Math.min(tolerance.maxRank(), full);
            case Fixed(int rank) -> {
                Checks.rankFits(rank, rows, columns);
                yield rank;
            }
        };
    }
}
