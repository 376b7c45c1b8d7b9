package ordinate.spark.read;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * Which columns of a table serve as what. An empty name or list stands for none.
 *
 * @param featureCols plain columns, which are used instead of {@code featuresCol} if there are any
 * @param namesLabel whether results say which label column they are for
 */
public record Roles(
        String featuresCol,
        List<String> featureCols,
        List<String> labelCols,
        boolean namesLabel,
        String weightCol,
        String offsetCol,
        String foldCol,
        List<String> keyCols)
        implements Serializable {
    public static final String DEFAULT_FEATURES_COL = "features";

    public List<String> features() {
        return featureCols.isEmpty() ? List.of(featuresCol) : featureCols;
    }

    /** The columns that are not features. */
    public List<String> others() {
        return Stream.of(labelCols, List.of(weightCol, offsetCol, foldCol), keyCols)
                .flatMap(List::stream)
                .filter(name -> !name.isEmpty())
                .toList();
    }
}
