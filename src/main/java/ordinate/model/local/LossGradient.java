package ordinate.model.local;

import java.util.Arrays;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;

/** The gradient of the weighted loss by the scores, at a fit whose intercept is optimal. */
final class LossGradient {
    /** A score this near a kink, relatively, is on it. */
    private static final double ON_KINK = 1e-9;

    private LossGradient() {}

    static double[] at(Training training, double[] scores) {
        Loss loss = training.spec().loss();
        Response response = training.targets().response();
        double[] w = training.targets().weights();
        if (loss.isSmooth()) {
            return loss.gradient(response, w, scores);
        }
        // The rows on a kink share evenly what the intercept's slope of 0 asks of them.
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
