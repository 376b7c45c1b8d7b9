package ordinate.model.loss;

import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Dense;
import ordinate.model.loss.SliceTotals.Total;
import org.jspecify.annotations.Nullable;

/**
 * The terms of a partial likelihood whose events lie in one {@link TimeSlice}, under one set of weights. They are the {@link RiskSets} of its
 * rows and its carry. The chain rule shares the carry's derivatives among the later rows that it stands for, so a loss takes two passes over
 * the slices and its derivatives three: {@link TimeSlice#passRisks}, {@link At#passHazards}, and {@link At#with}. It serves one thread.
 *
 * <p>Columns are numbered as they were given to those passes.
 */
public final class SliceLoss {
    private final TimeSlice slice;
    private final double[] weights;
    private final RiskSets.Maker maker;

    /** The risk sets without the carry row and with it, each built on first use. */
    private final @Nullable RiskSets[] sets = new RiskSets[2];

    SliceLoss(TimeSlice slice, double[] weights, RiskSets.Maker maker) {
        this.slice = slice;
        this.weights = weights;
        this.maker = maker;
    }

    /** By row; they must not be written. */
    public double[] weights() {
        return weights;
    }

    /** The terms at the given scores. The result is valid until the next call. */
    public At at(double[] scores, SliceTotals risks) {
        Total carry = risks.of(slice.number);
        int carried = carry.isZero() ? 0 : 1;
        RiskSets own = sets[carried];
        if (own == null) {
            own = maker.of(slice.response, withCarry(weights, carried));
            sets[carried] = own;
        }
        return new At(scores, carry, own.at(withCarry(scores, carry.log())));
    }

    private double[] withCarry(double[] byRow, double ofCarry) {
        double[] all = Arrays.copyOf(byRow, weights.length + 1);
        all[weights.length] = ofCarry;
        return all;
    }

    /** The slice's own terms at one point. */
    public final class At {
        private final double[] scores;
        private final Total carry;
        private final RiskSets.At own;

        private At(double[] scores, Total carry, RiskSets.At own) {
            this.scores = scores;
            this.carry = carry;
            this.own = own;
        }

        public double value() {
            return own.value();
        }

        /** The hazards at the times of the slice's events. */
        public HazardSteps hazards() {
            return own.hazards();
        }

        private double[] extended(double[] z, int column) {
            return withCarry(z, carry.mean(column));
        }

        /** The derivative of the value along a column. */
        public double slope(double[] z, int column) {
            return Dense.dot(own.gradient(), extended(z, column));
        }

        /** For each event, the mean of a column over its risk set. */
        public double[] setMeans(double[] z, int column) {
            return own.setMeans(extended(z, column));
        }

        /** The weight m of each of those events. */
        public double[] eventWeights() {
            return own.eventWeights();
        }

        /** See {@link Risks#costOfShrinking}. */
        public double costOfShrinking(double[] z, int column, double t) {
            return own.costOfShrinking(extended(z, column), t);
        }

        /**
         * Adds the slice's cumulative hazard on its carry to {@code hazards}, with each column's {@link #setMeans} averaged by the events' hazards.
         */
        public void passHazards(List<double[]> columns, SliceTotals hazards) {
            double expected = own.expectedEvents()[weights.length];
            if (expected != 0) {
                double[] means = new double[columns.size()];
                Arrays.setAll(
                        means,
                        j -> carry.mean(j) - own.hessianTimes(extended(columns.get(j), j))[weights.length] / expected);
                hazards.add(slice.number, new Total(Math.log(expected) - carry.log(), means));
            }
        }

        /** The derivatives of the whole loss by the scores of this slice's rows. */
        public Derivatives with(SliceTotals hazards) {
            return new Derivatives(this, hazards);
        }
    }

    /** The derivatives of the whole loss for this slice's rows. Each method returns a new array, by row. */
    public final class Derivatives {
        private final At at;

        /** By slice s: the cumulative hazard of the slices from s up to this one, exclusive. */
        private final Total[] earlier = new Total[slice.number + 1];

        /** By row: its expected number of events in the earlier slices throughout which it is at risk. */
        private final double[] expectedEarlier = new double[weights.length];

        private Derivatives(At at, SliceTotals hazards) {
            this.at = at;
            earlier[slice.number] = Total.NONE;
            for (int reach = slice.number - 1; reach >= slice.farthestReach; reach--) {
                earlier[reach] = earlier[reach + 1].plus(hazards.of(reach));
            }
            for (int i = 0; i < weights.length; i++) {
                expectedEarlier[i] = weights[i] > 0 ? at.scores[i] + earlier[slice.reaches[i]].log() : 0;
            }
            Dense.exp(expectedEarlier, 0, weights.length);
            for (int i = 0; i < weights.length; i++) {
                expectedEarlier[i] *= weights[i];
            }
        }

        private double[] plusEarlier(double[] own) {
            double[] sum = expectedEarlier.clone();
            Dense.axpy(1, own, sum);
            return sum;
        }

        /** Each row's expected number of events p. The Hessian by the coefficients is Xᵀdiag(p)X − Σ m·x̄·x̄ᵀ over the events. */
        public double[] expectedEvents() {
            return plusEarlier(at.own.expectedEvents());
        }

        public double[] gradient() {
            return plusEarlier(at.own.gradient());
        }

        public double[] hessianTimes(double[] z, int column) {
            double[] product = Arrays.copyOf(at.own.hessianTimes(at.extended(z, column)), weights.length);
            for (int i = 0; i < product.length; i++) {
                product[i] += expectedEarlier[i] * (z[i] - earlier[slice.reaches[i]].mean(column));
            }
            return product;
        }
    }
}
