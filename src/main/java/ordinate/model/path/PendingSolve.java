package ordinate.model.path;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import ordinate.linalg.ConjugateGradients;

/** Runs {@link ConjugateGradients} whose products may each need a pass over the rows. */
public final class PendingSolve {
    private PendingSolve() {}

    /** The solution, as far as it has come when the test ends the steps. */
    public static Pending<double[]> of(
            ConjugateGradients system,
            Function<double[], Pending<double[]>> times,
            Predicate<ConjugateGradients> isDone) {
        return Pending.repeat(() -> isDone.test(system)
                ? Pending.done(Optional.of(system.solution()))
                : times.apply(system.direction())
                        .map(product -> system.step(product) ? Optional.empty() : Optional.of(system.solution())));
    }
}
