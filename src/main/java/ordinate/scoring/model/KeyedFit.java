package ordinate.scoring.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One key's fit.
 *
 * @param key the {@link Keys#text} of each of its columns; empty for a model without keys
 */
public record KeyedFit(List<@Nullable String> key, Predictor predictor) {}
