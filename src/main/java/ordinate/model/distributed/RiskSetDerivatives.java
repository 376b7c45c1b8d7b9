package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.Products;
import ordinate.linalg.RowEntries;
import ordinate.model.loss.SliceLoss;

/**
 * The last pass of {@link RiskSetSums} for a {@link DerivativeQuery}. A Hessian is Σ p·x·xᵀ over the rows, with p their expected events, less
 * Σ m·x̄·x̄ᵀ over the events, with weights m and risk-set means x̄. The batch adds up the first sum as for any loss. The diagonal omits the
 * second sum, as does the direction of ones, which is not a variable.
 */
final class RiskSetDerivatives extends DerivativeQuery {
    private static final long serialVersionUID = 1L;

    /** If subtracting the means leaves less than this fraction of a diagonal entry, the direction is constant in every risk set. */
    private static final double CONSTANT = 1e-13;

    /** The first of the further arrays, which hold the events' part of each Hessian. */
    private static final int MEANS = FREE_HESSIAN + 1;

    private final RiskPoint.Passed passed;
    private final Second second;

    /** @param passed with the means of the {@link #directions} */
    RiskSetDerivatives(RiskPoint.Passed passed, StoredDesign differentiated, Second second) {
        super(
                passed.point().rows(),
                passed.point().rows().loss(),
                passed.point().point(),
                differentiated,
                second);
        this.passed = passed;
        this.second = second;
    }

    static RiskPoint.Columns directions(Second second) {
        return new RiskPoint.Columns(
                List.of(),
                Stream.concat(Stream.ofNullable(second.model()), Stream.ofNullable(second.free()))
                        .toList());
    }

    /** The sum also depends on the risks that were passed on between the slices, so no two queries count as equal. */
    @Override
    Object content() {
        return this;
    }

    @Override
    int[] lengths() {
        return IntStream.concat(
                        IntStream.of(super.lengths()),
                        hessians().stream().mapToInt(hessian -> hessian.block().length()))
                .toArray();
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        SliceLoss.At at = passed.at(block);
        SliceLoss.Derivatives derivatives = at.with(passed.sums().hazards);
        Dense.copy(derivatives.gradient(), block.factors(GRADIENT));
        double[] expected = derivatives.expectedEvents();
        if (second.diagonal()) {
            Dense.copy(expected, block.factors(DIAGONAL));
        }
        double[] weights = block.weights(rows.sample());
        List<double[]> directions = directions(second).of(block);
        List<Hessian> hessians = hessians();
        for (int h = 0, first = 0; h < hessians.size(); h++) {
            Arrays.setAll(block.factors(hessians.get(h).array()), i -> expected[i] / weights[i]);
            int count = hessians.get(h).block().directions() - 1;
            addMeans(at, directions, first, count, sum.get(MEANS + h));
            first += count;
        }
    }

    private static void addMeans(SliceLoss.At at, List<double[]> directions, int first, int count, double[] sum) {
        double[] weights = at.eventWeights();
        if (weights.length == 0 || count == 0) {
            return;
        }
        Column[] means = new Column[count];
        for (int a = 0; a < count; a++) {
            means[a] = new Column();
            means[a].setDense(at.setMeans(directions.get(first + a), first + a), 0, weights.length);
        }
        new Products(weights.length, count).forEachGramLine(means, weights, (line, a) -> {
            for (int b = 0; b <= a; b++) {
                sum[RowEntries.triangle(a) + b] += line[b];
            }
        });
    }

    /** Turns the total of all the slices into that of a {@link DerivativeQuery}. */
    ArraySums complete(ArraySums sum) {
        sum.get(VALUES)[0] = passed.sums().value;
        List<Hessian> hessians = hessians();
        for (int h = 0; h < hessians.size(); h++) {
            double[] cells = sum.get(hessians.get(h).array());
            double[] means = sum.get(MEANS + h);
            boolean[] constant = new boolean[hessians.get(h).block().directions() - 1];
            for (int a = 0; a < constant.length; a++) {
                int line = RowEntries.triangle(a);
                constant[a] = cells[line + a] - means[line + a] <= CONSTANT * cells[line + a];
                for (int b = 0; b <= a; b++) {
                    cells[line + b] = constant[a] || constant[b] ? 0 : cells[line + b] - means[line + b];
                }
            }
        }
        return sum;
    }
}
