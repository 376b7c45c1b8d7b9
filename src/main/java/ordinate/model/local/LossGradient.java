package ordinate.model.local;

import java.util.Arrays;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;

/** The gradient of the weighted loss by the scores, at a fit whose intercept is optimal. */
final class LossGradient {
    /** The relative distance within which a score counts as on a kink of the loss. */
    private static final double ON_KINK = 1e-9;

    private LossGradient() {}

    static double[] at(Training training, double[] scores) {
        Loss loss = training.spec().loss();
        Response response = training.targets().response();
        double[] w = training.targets().weights();
        if (loss.isSmooth()) {
            return loss.gradient(response, w, scores);
        }
        // Rows on a kink take the same fraction of their subdifferential, chosen so that the intercept's gradient is 0.
        double[] slopes = loss.gradient(response, w, nudged(scores, -1));
        double[] jumps = loss.gradient(response, w, nudged(scores, 1));
        Dense.axpy(-1, slopes, jumps);
        double room = Arrays.stream(jumps).sum();
        double share = room > 0 && training.spec().fitIntercept()
                ? Numbers.clip(-Arrays.stream(slopes).sum() / room, 0, 1)
                : 0.5;
        Dense.axpy(share, jumps, slopes);
        return slopes;
    }

    private static double[] nudged(double[] scores, int sign) {
        return Arrays.stream(scores)
                .map(score -> score + sign * (ON_KINK * Math.abs(score) + Double.MIN_NORMAL))
                .toArray();
    }
}
