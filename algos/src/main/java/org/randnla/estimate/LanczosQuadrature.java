package org.randnla.estimate;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.randnla.Matrix;
import org.randnla.NumericalException;
import org.randnla.internal.Scratch;
import org.randnla.internal.lapack.DenseEigen;
import org.randnla.internal.matrix.Columns;
import org.randnla.support.krylov.Integrand;
import org.randnla.support.krylov.LanczosTridiagonal;
import org.randnla.support.krylov.ScalarLanczosBatch;
import org.randnla.support.operator.CountingOperator;
import org.randnla.support.operator.Operators;

/**
 * The form x*f(B)x by Lanczos quadrature (§6.6), with as many steps as the allowed bias demands. B = W*AW is the
 * preconditioned matrix. With {@code backTransformed} it is the form of W·f(B)·W*, which for the inverse is A⁻¹ again.
 */
record LanczosQuadrature(
        CountingOperator operator,
        SplitPreconditioner preconditioner,
        boolean backTransformed,
        Integrand f,
        int maxIterations,
        double offset)
        implements QuadraticForm {
    @Override
    public Values at(Matrix x, ToDoubleFunction<double[]> allowedBias, Arena arena) {
        try (Scratch scratch = Scratch.open()) {
            ScalarLanczosBatch runs = start(x, scratch);
            runs.advanceTo(Math.min(maxIterations, f.minDepth()));
            while (true) {
                GaussRules rules = new GaussRules(x, runs);
                double allowed = Math.max(runs.count() * allowedBias.applyAsDouble(rules.values), rules.rounding);
                if (rules.bias <= allowed || runs.isComplete() || runs.depth() == maxIterations) {
                    rules.hitIterationLimit = rules.bias > allowed;
                    return rules;
                }
                runs.advanceTo(runs.nextCheck(maxIterations));
            }
        }
    }

    /** The trace from a dense eigendecomposition B = UΛU*: Σ f(λⱼ), with the weights ‖Wuⱼ‖² if back-transformed. */
    Estimate sumOverEigenvalues(double confidence) {
        try (Scratch scratch = Scratch.open()) {
            DenseEigen eigen = DenseEigen.of(
                    Operators.entriesOf(preconditioner.precondition(operator, 0, scratch), scratch), scratch);
            if (backTransformed) {
                preconditioner.applyInPlace(eigen.vectors());
            }
            double[] lengths = Columns.norms(eigen.vectors());
            double epsilon = operator.type().epsilon();
            List<Integrand.Rule> terms = f.atEigenvalues(eigen.values(), epsilon * preconditioner.amplification());
            double value = offset;
            double radius = SampleAccumulator.roundingOf(offset, epsilon);
            for (int j = 0; j < lengths.length; j++) {
                Integrand.Rule term = terms.get(j);
                value += lengths[j] * term.value() * lengths[j];
                radius += lengths[j]
                        * (term.rounding() + SampleAccumulator.roundingOf(term.value(), epsilon))
                        * lengths[j];
            }
            return new Estimate(value, value - radius, value + radius, confidence, operator.products());
        }
    }

    private ScalarLanczosBatch start(Matrix x, Arena arena) {
        Matrix first = x;
        if (backTransformed && !preconditioner.isIdentity()) {
            first = x.toDense(arena);
            preconditioner.applyAdjointInPlace(first);
        }
        return new ScalarLanczosBatch(preconditioner.precondition(operator, x.columns(), arena), first, arena);
    }

    /** The Gauss rules for the columns of one block, at one depth. */
    private final class GaussRules implements Values {
        private final Matrix x;
        private final double[] values;
        private final List<LanczosTridiagonal> tridiagonals = new ArrayList<>();
        private final double relativeError = operator.type().epsilon() * preconditioner.amplification();
        private double bias;
        private double rounding;
        private boolean hitIterationLimit;
        private boolean illConditioned;

        GaussRules(Matrix x, ScalarLanczosBatch runs) {
            this.x = x;
            values = new double[runs.count()];
            for (int j = 0; j < values.length; j++) {
                tridiagonals.add(runs.matrix(j));
                double length = runs.length(j);
                if (length > 0) {
                    Integrand.Rule rule = f.integrate(runs.matrix(j), relativeError);
                    values[j] = length * rule.value() * length;
                    bias += length * rule.bias() * length;
                    rounding += length * rule.rounding() * length;
                    illConditioned |= rule.isIllConditioned();
                }
            }
        }

        @Override
        public double[] values() {
            return values;
        }

        @Override
        public double bias() {
            return bias;
        }

        @Override
        public boolean hitIterationLimit() {
            return hitIterationLimit;
        }

        @Override
        public boolean isIllConditioned() {
            return illConditioned;
        }

        @Override
        public double rounding() {
            return rounding;
        }

        /** ‖x‖·V·f(T)e₁. The Lanczos vectors V were not kept, so they are computed again. */
        @Override
        public void imageInto(Matrix y) {
            try (Scratch scratch = Scratch.open()) {
                ScalarLanczosBatch runs = start(x, scratch);
                double[][] weights = new double[values.length][];
                Arrays.setAll(
                        weights,
                        j -> runs.length(j) == 0 ? new double[0] : f.firstColumn(tridiagonals.get(j), relativeError));
                int steps = Arrays.stream(weights)
                        .mapToInt(column -> column.length)
                        .max()
                        .orElse(0);
                y.clear();
                for (int step = 0; step < steps; step++) {
                    int k = step;
                    runs.advanceTo(k);
                    Columns.combine(
                            j -> k < weights[j].length ? runs.length(j) * weights[j][k] : 0, runs.vectors(), _ -> 1, y);
                }
                if (backTransformed) {
                    preconditioner.applyInPlace(y);
                }
                if (!Double.isFinite(y.frobeniusNorm())) {
                    throw new NumericalException("the function of the matrix is above the limit of " + y.type()
                            + ", about " + (y.type().isSingle() ? "1e38; use double precision, or" : "1e308;")
                            + " shift or scale the matrix");
                }
            }
        }
    }
}
