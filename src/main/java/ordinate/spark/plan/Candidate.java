package ordinate.spark.plan;

import java.io.Serializable;
import java.util.List;
import ordinate.model.loss.Losses;
import ordinate.model.path.RegGrid;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Options;

/**
 * One point of a parameter grid.
 *
 * @param lossByLabels whether the loss is logistic or multinomial, as the number of classes has it
 * @param blend the share of each penalised fit in its blend with a relaxed refit
 * @param values of the grid's parameters
 */
public record Candidate(
        ModelSpec spec, boolean lossByLabels, Options options, RegGrid regGrid, double blend, List<Object> values)
        implements Serializable {

    ModelSpec spec(int classes) {
        return lossByLabels ? spec.withLoss(Losses.forClasses(classes)) : spec;
    }
}
