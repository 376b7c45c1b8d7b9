package ordinate.spark.engine;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import ordinate.model.path.Stretch;
import org.jspecify.annotations.Nullable;

/** The fitters whose paths have paused, which are not serialized. The next stretch of such a path goes on with its solver as it was. */
final class PausedFitters implements Serializable {
    private static final long serialVersionUID = 1L;

    private record Key(int path, int fold) {}

    private transient @Nullable Map<Key, FoldFitter> fitters;

    private Map<Key, FoldFitter> fitters() {
        fitters = fitters != null ? fitters : new HashMap<>();
        return fitters;
    }

    synchronized void keep(Stretch stretch, FoldFitter fitter) {
        fitters().put(new Key(stretch.path(), stretch.fold()), fitter);
    }

    /** Each fitter is handed out once, so a task that has failed leaves none behind. */
    synchronized Optional<FoldFitter> take(Stretch stretch) {
        return Optional.ofNullable(fitters().remove(new Key(stretch.path(), stretch.fold())));
    }
}
