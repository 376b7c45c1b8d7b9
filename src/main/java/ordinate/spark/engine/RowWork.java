package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import ordinate.model.path.Pending;
import ordinate.model.path.Progress;
import ordinate.spark.plan.Sizing;

/** Work that goes on from pass to pass over the rows, such as some fits. It can be sent to an executor, and started there anew. */
interface RowWork<R> extends Serializable {
    /** The link between running work and the {@link RowPasses} that serve it. */
    final class Channel {
        /** One query's share of the time of the last pass. */
        double secondsPerQuery;

        /** The progress of the work's fits since the last pass. */
        final List<Progress.Position> positions = new ArrayList<>();
    }

    Pending<R> start(Channel channel);

    Sizing.Load load();
}
