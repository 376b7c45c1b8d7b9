package ordinate.model.local;

import java.util.function.IntPredicate;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.loss.NullModel;
import ordinate.model.loss.Targets;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;

/** The data, model and options that all formulations of one path share. */
record Training(
        Features features,
        Targets targets,
        ModelSpec spec,
        Options options,
        Monitor monitor,
        ColumnStats stats,
        NullModel nullModel) {
    Layout layout(IntPredicate admitted) {
        return new Layout(spec, spec.outputs(targets.classes()), features.ids(), features.width(), stats, admitted);
    }

    /** @param other a model with the same loss and intercept */
    Training of(ModelSpec other) {
        return new Training(features, targets, other, options, monitor, stats, nullModel);
    }

    double gapTarget() {
        return nullModel.gapTarget(options.tol());
    }

    /** The null model as a starting point; its outcome has no meaning. */
    Fit start() {
        return Fit.ofIntercepts(
                Double.POSITIVE_INFINITY,
                nullModel.intercepts(),
                features.width(),
                Outcome.failure(Status.ITERATION_LIMIT, ""));
    }

    /** The weighted loss of a fit. */
    double loss(Fit fit) {
        return spec.loss().total(targets.response(), targets.weights(), features.scores(fit, targets.offsets()));
    }
}
