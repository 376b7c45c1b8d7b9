package ordinate.scoring.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;

/**
 * The columns that a model reads, and how. An empty name stands for none.
 *
 * @param encoding {@link Encoding#NONE} if the features come as a vector
 * @param features the column of each of the encoding's variables, or else the one column of vectors
 */
public record Inputs(
        Encoding encoding,
        List<String> features,
        String offsetCol,
        String exposureCol,
        Missing missing,
        UnseenLevels unseenLevels)
        implements Serializable {
    /** The features, the offset and the exposure. */
    public List<String> columns() {
        return Stream.concat(
                        features.stream(), Stream.of(offsetCol, exposureCol).filter(name -> !name.isEmpty()))
                .toList();
    }

    /** Refuses columns that do not make as many features as a fit has. */
    public void checkWidth(int width) {
        if (!encoding.isNone() && encoding.width() != width) {
            throw new InputException("the model has " + width + " features, but featureCols names " + encoding.width());
        }
    }
}
