package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import ordinate.model.design.Fit;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.StretchRun;

/**
 * What a task makes of a stretch.
 *
 * @param fits those of the stretch's points, if they are on all the rows
 */
public record TaskResult(FittedStretch fittedStretch, List<Fit> fits) implements Serializable {
    static TaskResult of(StretchRun run) {
        return new TaskResult(run.fittedStretch(), run.fits());
    }
}
