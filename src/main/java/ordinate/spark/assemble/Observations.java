package ordinate.spark.assemble;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import ordinate.linalg.Dense;
import ordinate.model.loss.Response;
import ordinate.model.loss.ResponseColumn;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Tile;

/**
 * Everything about the rows but their features. All but the labels and weights may be empty.
 *
 * @param labels for each label column, as {@link Classes#encode} gives them
 * @param folds the values of {@code foldCol}
 * @param hashes for drawing folds where there is no such column
 */
@SuppressWarnings("ArrayRecordComponent")
public record Observations(
        double[][] labels,
        Map<ResponseColumn, double[]> responseColumns,
        double[] weights,
        double[] offsets,
        double[] folds,
        double[] hashes)
        implements Serializable {
    /** The arrays beside those of the response. */
    static final int OTHER_ARRAYS = 4;

    public static Observations of(Tile tile, List<Classes> classes, int indexBase, boolean drawsFolds) {
        double[][] labels = new double[classes.size()][];
        Arrays.setAll(labels, k -> classes.get(k).encode(tile, k));
        double[] weights = tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1);
        return new Observations(
                labels,
                tile.responseColumns(),
                weights,
                tile.offsets(),
                tile.folds(),
                drawsFolds && tile.folds().length == 0 ? tile.hashes(indexBase) : new double[0]);
    }

    /** The inverse of {@link #arrays}, for a response with these further columns. */
    static Observations of(List<double[]> arrays, List<ResponseColumn> names) {
        Map<ResponseColumn, double[]> columns = new EnumMap<>(ResponseColumn.class);
        names.forEach(name -> columns.put(name, arrays.get(OTHER_ARRAYS + names.indexOf(name))));
        return new Observations(
                arrays.subList(OTHER_ARRAYS + names.size(), arrays.size()).toArray(new double[0][]),
                columns,
                arrays.get(0),
                arrays.get(1),
                arrays.get(2),
                arrays.get(3));
    }

    /** The response of one label column. */
    public Response response(int label) {
        return new Response(labels[label], responseColumns);
    }

    /** The arrays one by one, as they travel. */
    List<double[]> arrays() {
        List<double[]> arrays = new ArrayList<>(List.of(weights, offsets, folds, hashes));
        arrays.addAll(responseColumns.values());
        arrays.addAll(List.of(labels));
        return arrays;
    }
}
