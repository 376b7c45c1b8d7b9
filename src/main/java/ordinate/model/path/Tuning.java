package ordinate.model.path;

import java.io.Serializable;
import ordinate.model.loss.Metric;

/** How to cross-validate, and whether to choose the simplest fit within one standard error of the best. */
public record Tuning(int numFolds, Metric metric, boolean oneStandardError, long seed) implements Serializable {}
