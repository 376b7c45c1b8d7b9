package ordinate.spark.result;

import java.io.Serializable;
import java.util.List;
import java.util.stream.DoubleStream;
import ordinate.linalg.Dense;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Response;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;

/** Estimates the baseline hazard of a chosen fit from its training rows, whose loss must be a {@link CoupledLoss}. */
public final class BaselinePass {
    @SuppressWarnings("ArrayRecordComponent")
    private record Scored(Response response, double[] weights, double[] scores) implements Serializable {
        static Scored of(Tile tile, int label, Fit fit) {
            return new Scored(
                    new Response(tile.labels()[label], tile.responseColumns()),
                    tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1),
                    new Features(tile.matrix(), tile.ids(), fit.width()).scores(fit, tile.offsets()));
        }
    }

    private BaselinePass() {}

    /** Of a key, whose rows are one tile. */
    public static BaselineHazard ofKey(Tile tile, PathSpec path, Fit fit) {
        return of(List.of(Scored.of(tile, path.label(), fit)), path);
    }

    static BaselineHazard of(Data data, PathSpec path, Fit fit) {
        int label = path.label();
        return of(
                data.tiles().map(placed -> Scored.of(placed.tile(), label, fit)).collect(), path);
    }

    private static BaselineHazard of(List<Scored> parts, PathSpec path) {
        return ((CoupledLoss) path.spec().loss())
                .baseline(
                        Response.join(parts.stream().map(Scored::response).toList()),
                        parts.stream()
                                .map(Scored::weights)
                                .flatMapToDouble(DoubleStream::of)
                                .toArray(),
                        parts.stream()
                                .map(Scored::scores)
                                .flatMapToDouble(DoubleStream::of)
                                .toArray());
    }
}
