package ordinate.model.distributed;

import ordinate.model.loss.SliceTotals;

/** The first pass of {@link RiskSetSums}: for each slice, the total risk Σ w·exp(η) of the later rows that are at risk throughout it. */
final class RiskQuery extends RowQuery<SliceTotals> {
    private static final long serialVersionUID = 1L;

    private final RiskPoint point;
    private final RiskPoint.Columns columns;
    private final long slices;

    /** @param slices the approximate number of time slices */
    RiskQuery(RiskPoint point, RiskPoint.Columns columns, long slices) {
        super(point.rows(), point.vectors(columns));
        this.point = point;
        this.columns = columns;
        this.slices = slices;
    }

    @Override
    SliceTotals zero() {
        return new SliceTotals();
    }

    @Override
    void add(BlockScores block, SliceTotals sum) {
        block.block
                .sliced()
                .times()
                .passRisks(point.loss(block).weights(), block.scores(point.point()), columns.of(block), sum);
    }

    @Override
    SliceTotals merge(SliceTotals first, SliceTotals second) {
        return first.merge(second);
    }

    @Override
    public long bytes() {
        return SliceTotals.bytes(slices, columns.count());
    }
}
