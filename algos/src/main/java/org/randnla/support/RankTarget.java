package org.randnla.support;

import java.util.Locale;
import org.randnla.ElementType;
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
        /** A tolerance must be above a bound on the rounding errors, which is a few times their estimate. */
        private static final double ROUNDING_MARGIN = 4;

        /** An estimate of those errors below this multiple of ε is chance, and may not repeat. */
        private static final double LEAST_EPSILONS = 8;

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
         * The failure of an approximation with this relative Frobenius error, and what to try.
         *
         * @param limited whether the limit on the rank is the cause, and not rounding
         * @param comparable the error as the tolerance measures it, or a bound on that
         */
        public NotConvergedException outOfReach(
                ElementType type, int rank, boolean limited, double error, double comparable, Object reached) {
            String cause =
                    (limited ? "at the limit of rank " : "rounding in " + type + " sets in, and at rank ") + rank;
            String advice = limited
                    ? "allow a higher rank, or ask for a looser tolerance"
                    : String.format(
                            Locale.ROOT,
                            "ask for a tolerance of %.0e or more%s",
                            ROUNDING_MARGIN
                                    * Math.max(Math.max(comparable, tolerance), LEAST_EPSILONS * type.epsilon()),
                            type.isSingle() ? ", or use double precision" : "");
            return new NotConvergedException(describe(cause, "Frobenius", error) + "; " + advice, reached);
        }

        /** The failure for any cause, which is a clause that "the relative error is" can follow, and in any norm. */
        public NotConvergedException outOfReach(String cause, String norm, double error, Object reached) {
            return new NotConvergedException(describe(cause, norm, error), reached);
        }

        private String describe(String cause, String norm, double error) {
            return String.format(
                    Locale.ROOT,
                    "the tolerance %.2e is out of reach: %s the relative %s error is %.2e",
                    tolerance,
                    cause,
                    norm,
                    error);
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
