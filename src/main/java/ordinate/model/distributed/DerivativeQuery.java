package ordinate.model.distributed;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.stream.Stream;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.loss.RowLosses;
import org.jspecify.annotations.Nullable;

/** The value and the gradient of the loss at one point, and parts of its Hessian. */
sealed class DerivativeQuery extends ArrayQuery permits RiskSetDerivatives {
    private static final long serialVersionUID = 1L;

    /** The arrays of the sum. The first holds the smoothed loss, and the Fenchel-Young gap of the true one at its slopes. */
    static final int VALUES = 0;

    static final int GRADIENT = 1;
    static final int DIAGONAL = 2;
    static final int MODEL_HESSIAN = 3;
    static final int FREE_HESSIAN = 4;

    /**
     * Which second derivatives are wanted.
     *
     * @param model a Hessian for a Newton model
     * @param free the Hessian of the unpenalised variables, for making a dual point feasible
     * @param damping see {@link RowLosses#curvatures}; it applies to the diagonal and to the model's Hessian
     */
    record Second(
            boolean diagonal,
            @Nullable HessianBlock model,
            @Nullable HessianBlock free,
            double damping) implements Serializable {
        static final Second NONE = new Second(false, null, null, 0);
    }

    private final Loss smoothed;
    private final StoredDesign differentiated;
    private final Second second;

    /**
     * @param smoothed the loss that is differentiated, which may be the true one
     * @param differentiated the columns whose derivatives are wanted
     */
    DerivativeQuery(RowLoss rows, Loss smoothed, double[] point, StoredDesign differentiated, Second second) {
        super(rows, List.of(point));
        this.smoothed = smoothed;
        this.differentiated = differentiated;
        this.second = second;
    }

    /** The anchors of a path all ask for the Hessian at the same start. */
    @Override
    Object content() {
        if (second.model == null || second.free != null) {
            return this;
        }
        return List.of(
                List.of(rows.loss(), smoothed, rows.sample(), rows.labelShift()),
                List.of(rows.design().content(), DoubleBuffer.wrap(vectors.get(0)), differentiated.content()),
                List.of(second.diagonal, second.model.content(), second.damping));
    }

    @Override
    int[] lengths() {
        return new int[] {
            2,
            differentiated.size(),
            second.diagonal ? differentiated.size() : 0,
            second.model == null ? 0 : second.model.length(),
            second.free == null ? 0 : second.free.length()
        };
    }

    @Override
    List<ColumnSums> columnSums() {
        ColumnSums gradient = new ColumnSums(GRADIENT, differentiated, false);
        return second.diagonal ? List.of(gradient, new ColumnSums(DIAGONAL, differentiated, true)) : List.of(gradient);
    }

    @Override
    List<Hessian> hessians() {
        return Stream.concat(
                        Stream.ofNullable(second.model).map(block -> new Hessian(MODEL_HESSIAN, block)),
                        Stream.ofNullable(second.free).map(block -> new Hessian(FREE_HESSIAN, block)))
                .toList();
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        RowLosses loss = block.losses(rows, smoothed);
        double[] weights = block.weights(rows.sample());
        double[] scores = block.product(vectors.get(0));
        double[] values = block.scratch(block.rows());
        double[] slopes = block.factors(GRADIENT);
        loss.evaluate(scores, values, slopes);
        sum.get(VALUES)[0] += Dense.dot(values, weights);
        if (!smoothed.equals(rows.loss())) {
            RowLosses sharp = block.losses(rows, rows.loss());
            double[] gaps = block.scratch(block.rows());
            sharp.evaluate(scores, values, block.scratch(scores.length));
            sharp.fenchelYoungGaps(scores, values, slopes, gaps);
            sum.get(VALUES)[1] += Dense.dot(gaps, weights);
        }
        BlockScores.weigh(slopes, weights, slopes);
        if (second.diagonal || second.model != null) {
            double[] curvatures = second.model != null ? block.factors(MODEL_HESSIAN) : block.scratch(scores.length);
            loss.curvatures(scores, second.damping, curvatures);
            if (second.diagonal) {
                HessianBlock.diagonal(curvatures, weights, block.factors(DIAGONAL));
            }
        }
        if (second.free != null) {
            loss.dualCurvatures(scores, block.factors(FREE_HESSIAN));
        }
    }
}
