package ordinate.model.distributed;

import java.io.Serializable;
import java.util.List;
import ordinate.model.loss.SliceLoss;
import ordinate.model.loss.SliceTotals;

/** The second pass of {@link RiskSetSums}: the loss, and each slice's cumulative hazard, which the rows of later slices need. */
final class HazardQuery extends RowQuery<HazardQuery.Sums> {
    private static final long serialVersionUID = 1L;

    static final class Sums implements Serializable {
        private static final long serialVersionUID = 1L;

        final SliceTotals hazards = new SliceTotals();
        double value;

        // With a step: the directional derivative, and the largest mean of the step's scores over a risk set.
        double slope;
        double largestMean = Double.NEGATIVE_INFINITY;
    }

    private final RiskPoint point;
    private final SliceTotals risks;
    private final RiskPoint.Columns step;
    private final long slices;

    /**
     * @param step one step or none; {@code risks} must include its risk-set means
     * @param slices the approximate number of time slices
     */
    HazardQuery(RiskPoint point, SliceTotals risks, RiskPoint.Columns step, long slices) {
        super(point.rows(), point.vectors(step));
        this.point = point;
        this.risks = risks;
        this.step = step;
        this.slices = slices;
    }

    @Override
    Sums zero() {
        return new Sums();
    }

    @Override
    void add(BlockScores block, Sums sum) {
        SliceLoss.At at = point.at(block, risks);
        List<double[]> columns = step.of(block);
        sum.value += at.value();
        at.passHazards(columns, sum.hazards);
        if (!columns.isEmpty()) {
            sum.slope += at.slope(columns.get(0), 0);
            for (double mean : at.setMeans(columns.get(0), 0)) {
                sum.largestMean = Math.max(sum.largestMean, mean);
            }
        }
    }

    @Override
    Sums merge(Sums first, Sums second) {
        first.hazards.merge(second.hazards);
        first.value += second.value;
        first.slope += second.slope;
        first.largestMean = Math.max(first.largestMean, second.largestMean);
        return first;
    }

    @Override
    public long bytes() {
        return SliceTotals.bytes(slices, step.count());
    }
}
