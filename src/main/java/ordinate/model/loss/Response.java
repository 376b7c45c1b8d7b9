package ordinate.model.loss;

import java.io.Serializable;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;

/**
 * The outcomes of some rows: a label for each, and the further columns that {@link Loss#responseColumns} names. The arrays are shared,
 * and never written.
 *
 * @param labels numbers, such as times, or for a classifier the indices of the classes
 */
@SuppressWarnings("ArrayRecordComponent")
public record Response(double[] labels, Map<ResponseColumn, double[]> columns) implements Serializable {
    private static final double[] ABSENT = {};

    /** Labels alone. */
    public static Response of(double[] labels) {
        return new Response(labels, Map.of());
    }

    /** The rows of several parts with the same columns, one part after another. */
    public static Response join(List<Response> parts) {
        Map<ResponseColumn, double[]> columns = new EnumMap<>(ResponseColumn.class);
        for (Response part : parts) {
            part.columns
                    .keySet()
                    .forEach(name -> columns.computeIfAbsent(name, unseen -> join(parts, each -> each.column(name))));
        }
        return new Response(join(parts, Response::labels), columns);
    }

    private static double[] join(List<Response> parts, Function<Response, double[]> column) {
        return Dense.join(parts.stream().map(column).toList());
    }

    /** Some of the rows, in arrays of their own. */
    public Response select(int[] rows) {
        Map<ResponseColumn, double[]> chosen = new EnumMap<>(ResponseColumn.class);
        columns.forEach((name, column) -> chosen.put(name, select(column, rows)));
        return new Response(select(labels, rows), chosen);
    }

    private static double[] select(double[] column, int[] rows) {
        return IntStream.of(rows).mapToDouble(i -> column[i]).toArray();
    }

    /** Empty if there is no such column. */
    public double[] column(ResponseColumn name) {
        return columns.getOrDefault(name, ABSENT);
    }
}
