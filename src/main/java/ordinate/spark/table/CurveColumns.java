package ordinate.spark.table;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.spark.read.Columns;

/** The columns that get curves, and the most bands or knots of each. */
public record CurveColumns(List<String> stepCols, List<String> smoothCols, int maxKnots) implements Serializable {
    public static final CurveColumns NONE = new CurveColumns(List.of(), List.of(), 0);

    static String parameter(boolean isSmooth) {
        return isSmooth ? "smoothCols" : "stepCols";
    }

    /** By its place among the feature columns, whether each curve is smooth. */
    Map<Integer, Boolean> among(List<String> features) {
        Map<Integer, Boolean> smooth = new TreeMap<>();
        for (boolean isSmooth : List.of(false, true)) {
            if (features.isEmpty() && !(isSmooth ? smoothCols : stepCols).isEmpty()) {
                throw new InputException(parameter(isSmooth) + " needs plain columns in featureCols");
            }
            for (String name : isSmooth ? smoothCols : stepCols) {
                String column = Columns.feature(features, name, parameter(isSmooth));
                if (smooth.computeIfAbsent(features.indexOf(column), unseen -> isSmooth) != isSmooth) {
                    throw new InputException(
                            "the column " + Text.quote(column) + " is in both stepCols and smoothCols");
                }
            }
        }
        return smooth;
    }
}
