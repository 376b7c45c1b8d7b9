package ordinate.spark.engine;

import java.util.ArrayList;
import java.util.List;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.PathEngine;
import ordinate.model.path.Stretch;
import ordinate.spark.plan.PathSpec;
import org.jspecify.annotations.Nullable;

/** Fits stretches one after another on the calling thread, for a task that holds all the rows of its key. */
public final class InTaskPathEngine implements PathEngine {
    private final Features features;
    private final FoldedRows rows;
    private List<PathSpec> paths;
    private final List<List<Fit>> fits;

    /** The fitter of path 0 on all rows, kept so that the path continues from the fit that set its grid. */
    private @Nullable FoldFitter first;

    public InTaskPathEngine(Features features, FoldedRows rows, List<PathSpec> paths) {
        this.features = features;
        this.rows = rows;
        this.paths = paths;
        fits = paths.stream().<List<Fit>>map(path -> new ArrayList<>()).toList();
    }

    /** Gives the paths their variances, before any other work, and returns what there is to warn of. */
    public List<String> estimateVariances() {
        List<Estimate> own = PathSpec.withOpenVariances(paths).stream()
                .map(path -> new FoldFitter(features, rows, paths.get(path), Stretch.ALL_ROWS).estimateVariances())
                .toList();
        List<Estimate> estimates = PathSpec.comparable(paths, own, rows.scheme());
        paths = PathSpec.with(paths, estimates);
        return Estimate.warnings(estimates);
    }

    public List<PathSpec> paths() {
        return paths;
    }

    private FoldFitter fitter(int path, int fold) {
        if (path != 0 || fold != Stretch.ALL_ROWS) {
            return new FoldFitter(features, rows, paths.get(path), fold);
        }
        first = first != null ? first : new FoldFitter(features, rows, paths.get(path), fold);
        return first;
    }

    @Override
    public List<Double> largestRegParams(List<Integer> numbers) {
        return numbers.stream()
                .map(path -> fitter(path, Stretch.ALL_ROWS).largestRegParam())
                .toList();
    }

    @Override
    public List<FittedStretch> fit(List<Stretch> stretches) {
        List<FittedStretch> fittedStretches = new ArrayList<>();
        for (Stretch stretch : stretches) {
            TaskResult result = fitter(stretch.path(), stretch.fold()).run(stretch, position -> {});
            fits.get(stretch.path()).addAll(result.fits());
            fittedStretches.add(result.fittedStretch());
        }
        return fittedStretches;
    }

    /** The fits of a path on all the rows. */
    public List<Fit> fits(int path) {
        return fits.get(path);
    }
}
