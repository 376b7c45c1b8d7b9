package ordinate.model.loss;

import java.util.List;
import ordinate.InputException;

/** The losses by name. */
public final class Losses {
    private static final List<Loss> ALL = List.of(
            new SquaredLoss(),
            new HuberLoss(1),
            new QuantileLoss(0.5),
            new PoissonLoss(),
            new GammaLoss(),
            new TweedieLoss(1.5),
            new NegativeBinomialLoss(1),
            new CoxLoss(true),
            new LogisticLoss(),
            new HingeLoss(),
            new SquaredHingeLoss(),
            new MultinomialLoss());

    private Losses() {}

    /** Each loss, with the default of its parameter. */
    public static List<Loss> all() {
        return ALL;
    }

    /** The loss of this name, whatever its letter case, dashes and underscores. */
    public static Loss named(String name) {
        String word = name.strip().replaceAll("[-_]", "");
        return ALL.stream()
                .filter(loss -> loss.name().equalsIgnoreCase(word))
                .findFirst()
                .orElseThrow(() -> InputException.unknown(
                        "loss", name, ALL.stream().map(Loss::name).toList()));
    }

    /** The default loss of a classifier. */
    public static Loss forClasses(int classes) {
        return classes > 2 ? new MultinomialLoss() : new LogisticLoss();
    }
}
