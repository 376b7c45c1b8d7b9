// GeneratedAccessorsTest makes this file from Settings.java; do not edit it.
package ordinate.ml;

import java.util.List;
import java.util.Map;
import ordinate.ml.param.Settings;

/**
 * The setters of an {@link OrdinateEstimator}.
 *
 * @param <T> the estimator's own class
 */
public sealed interface OrdinateSetters<T extends OrdinateEstimator<T>> extends OrdinateParams
        permits OrdinateEstimator {
    /** Sets featureCols: plain columns of numbers, dates or text to use as the features, instead of featuresCol. */
    default T setFeatureCols(String... value) {
        return Settings.FEATURE_COLS.setIn(self(), value);
    }

    /** Sets categoricalCols: columns among the features whose values are levels, as those of text are. */
    default T setCategoricalCols(String... value) {
        return Settings.CATEGORICAL_COLS.setIn(self(), value);
    }

    /** Sets interactions: products of columns to add to the features, such as sex:age. */
    default T setInteractions(String... value) {
        return Settings.INTERACTIONS.setIn(self(), value);
    }

    /** Sets stepCols: numbers or dates among the features that each get a step function, whose jumps the penalty charges. */
    default T setStepCols(String... value) {
        return Settings.STEP_COLS.setIn(self(), value);
    }

    /** Sets smoothCols: numbers or dates among the features that each get a continuous curve, whose bends the penalty charges. */
    default T setSmoothCols(String... value) {
        return Settings.SMOOTH_COLS.setIn(self(), value);
    }

    /** Sets maxKnots: the most bands or knots of a curve; a column with more distinct values has them at its quantiles. */
    default T setMaxKnots(int value) {
        return Settings.MAX_KNOTS.setIn(self(), value);
    }

    /** Sets increasingCols: numbers or dates among the features, with or without a curve, whose effect never falls. */
    default T setIncreasingCols(String... value) {
        return Settings.INCREASING_COLS.setIn(self(), value);
    }

    /** Sets decreasingCols: numbers or dates among the features, with or without a curve, whose effect never rises. */
    default T setDecreasingCols(String... value) {
        return Settings.DECREASING_COLS.setIn(self(), value);
    }

    /** Sets fixedEffects: columns whose levels each get an unpenalised coefficient. */
    default T setFixedEffects(String... value) {
        return Settings.FIXED_EFFECTS.setIn(self(), value);
    }

    /** Sets randomEffects: columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry. */
    default T setRandomEffects(String... value) {
        return Settings.RANDOM_EFFECTS.setIn(self(), value);
    }

    /** Sets missing: what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row). */
    default T setMissing(String value) {
        return Settings.MISSING.setIn(self(), value);
    }

    /** Sets missingValues: the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one. */
    default T setMissingValues(String... value) {
        return Settings.MISSING_VALUES.setIn(self(), value);
    }

    /** Sets dateFormat: the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd. */
    default T setDateFormat(String value) {
        return Settings.DATE_FORMAT.setIn(self(), value);
    }

    /** Sets unseenLevels: what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null). */
    default T setUnseenLevels(String value) {
        return Settings.UNSEEN_LEVELS.setIn(self(), value);
    }

    /** Sets groupLevels: whether the levels of each column or interaction are one group of the group Lasso. */
    default T setGroupLevels(boolean value) {
        return Settings.GROUP_LEVELS.setIn(self(), value);
    }

    /** Sets labelCols: several label columns, each fitted on its own against the one matrix. */
    default T setLabelCols(String... value) {
        return Settings.LABEL_COLS.setIn(self(), value);
    }

    /** Sets weightCol: the column of row weights, which must not be negative. */
    default T setWeightCol(String value) {
        return Settings.WEIGHT_COL.setIn(self(), value);
    }

    /** Sets offsetCol: the column of offsets, which are added to the scores. */
    default T setOffsetCol(String value) {
        return Settings.OFFSET_COL.setIn(self(), value);
    }

    /** Sets exposureCol: the column of positive exposures, whose logarithms are added to the offsets. */
    default T setExposureCol(String value) {
        return Settings.EXPOSURE_COL.setIn(self(), value);
    }

    /** Sets trialsCol: for the logistic loss, the column of the number of trials, among which the label counts the successes. */
    default T setTrialsCol(String value) {
        return Settings.TRIALS_COL.setIn(self(), value);
    }

    /** Sets clusterCol: the column whose rows of one value may be correlated, for clustered standard errors. */
    default T setClusterCol(String value) {
        return Settings.CLUSTER_COL.setIn(self(), value);
    }

    /** Sets censorCol: for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set. */
    default T setCensorCol(String value) {
        return Settings.CENSOR_COL.setIn(self(), value);
    }

    /** Sets strataCol: for the cox loss, the column whose values each have a baseline hazard of their own. */
    default T setStrataCol(String value) {
        return Settings.STRATA_COL.setIn(self(), value);
    }

    /** Sets startCol: for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change. */
    default T setStartCol(String value) {
        return Settings.START_COL.setIn(self(), value);
    }

    /** Sets eventValue: the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time. */
    default T setEventValue(String value) {
        return Settings.EVENT_VALUE.setIn(self(), value);
    }

    /** Sets foldCol: the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout. */
    default T setFoldCol(String value) {
        return Settings.FOLD_COL.setIn(self(), value);
    }

    /** Sets groupCol: the column whose rows of one value stay in one fold. */
    default T setGroupCol(String value) {
        return Settings.GROUP_COL.setIn(self(), value);
    }

    /** Sets keyCols: columns whose values each get a model or path of their own. */
    default T setKeyCols(String... value) {
        return Settings.KEY_COLS.setIn(self(), value);
    }

    /** Sets unseenCol: the output column that names a row's columns with unseen levels. */
    default T setUnseenCol(String value) {
        return Settings.UNSEEN_COL.setIn(self(), value);
    }

    /** Sets survivalTimes: for the cox loss, the times that the output column survival gives the chances to outlive. */
    default T setSurvivalTimes(double... value) {
        return Settings.SURVIVAL_TIMES.setIn(self(), value);
    }

    /** Sets contributionsCol: the output column that maps each column or interaction to its share of the score. */
    default T setContributionsCol(String value) {
        return Settings.CONTRIBUTIONS_COL.setIn(self(), value);
    }

    /** Sets loss: squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels. */
    default T setLoss(String value) {
        return Settings.LOSS.setIn(self(), value);
    }

    /** Sets elasticNetParam: the share of the penalty that is L1: 1 is the Lasso, 0 is ridge. */
    default T setElasticNetParam(double value) {
        return Settings.ELASTIC_NET_PARAM.setIn(self(), value);
    }

    /** Sets fitIntercept: whether to fit an intercept, which is never penalised. */
    default T setFitIntercept(boolean value) {
        return Settings.FIT_INTERCEPT.setIn(self(), value);
    }

    /** Sets standardization: whether the penalty applies to coefficients times their feature's standard deviation. */
    default T setStandardization(boolean value) {
        return Settings.STANDARDIZATION.setIn(self(), value);
    }

    /** Sets huberDelta: the residual at which the huber loss turns linear. */
    default T setHuberDelta(double value) {
        return Settings.HUBER_DELTA.setIn(self(), value);
    }

    /** Sets quantile: the quantile of the quantile loss. */
    default T setQuantile(double value) {
        return Settings.QUANTILE.setIn(self(), value);
    }

    /** Sets variancePower: the power of the mean that the tweedie loss's variance grows with. */
    default T setVariancePower(double value) {
        return Settings.VARIANCE_POWER.setIn(self(), value);
    }

    /** Sets overdispersion: theta of the negativeBinomial loss, whose variance is mean + theta * mean^2. */
    default T setOverdispersion(double value) {
        return Settings.OVERDISPERSION.setIn(self(), value);
    }

    /** Sets estimateDispersion: whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one. */
    default T setEstimateDispersion(boolean value) {
        return Settings.ESTIMATE_DISPERSION.setIn(self(), value);
    }

    /** Sets ties: how the cox loss takes tied times: efron or breslow. */
    default T setTies(String value) {
        return Settings.TIES.setIn(self(), value);
    }

    /** Sets covariance: the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once. */
    default T setCovariance(String value) {
        return Settings.COVARIANCE.setIn(self(), value);
    }

    /** Sets penaltyFactors: a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised. */
    default T setPenaltyFactors(double... value) {
        return Settings.PENALTY_FACTORS.setIn(self(), value);
    }

    /** Sets penaltyFactorsByName: penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too. */
    default T setPenaltyFactors(Map<String, ? extends Number> value) {
        return Settings.PENALTY_FACTORS_BY_NAME.setIn(self(), value);
    }

    /** Sets randomEffectVariances: the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object. */
    default T setRandomEffectVariances(Map<String, ?> value) {
        return Settings.RANDOM_EFFECT_VARIANCES.setIn(self(), value);
    }

    /** Sets lowerBounds: a lower bound on each coefficient. */
    default T setLowerBounds(double... value) {
        return Settings.LOWER_BOUNDS.setIn(self(), value);
    }

    /** Sets lowerBoundsByName: lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too. */
    default T setLowerBounds(Map<String, ? extends Number> value) {
        return Settings.LOWER_BOUNDS_BY_NAME.setIn(self(), value);
    }

    /** Sets upperBounds: an upper bound on each coefficient. */
    default T setUpperBounds(double... value) {
        return Settings.UPPER_BOUNDS.setIn(self(), value);
    }

    /** Sets upperBoundsByName: upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too. */
    default T setUpperBounds(Map<String, ? extends Number> value) {
        return Settings.UPPER_BOUNDS_BY_NAME.setIn(self(), value);
    }

    /** Sets featureGroups: a group id for each feature; the L1 term becomes the group Lasso. */
    default T setFeatureGroups(int... value) {
        return Settings.FEATURE_GROUPS.setIn(self(), value);
    }

    /** Sets featureGroupsByName: featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too. */
    default T setFeatureGroups(Map<String, ?> value) {
        return Settings.FEATURE_GROUPS_BY_NAME.setIn(self(), value);
    }

    /** Sets referenceLevels: the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows. */
    default T setReferenceLevels(Map<String, ?> value) {
        return Settings.REFERENCE_LEVELS.setIn(self(), value);
    }

    /** Sets groupOutputs: whether a feature enters a multinomial model for all classes at once. */
    default T setGroupOutputs(boolean value) {
        return Settings.GROUP_OUTPUTS.setIn(self(), value);
    }

    /** Sets tvShape: the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso. */
    default T setTvShape(int... value) {
        return Settings.TV_SHAPE.setIn(self(), value);
    }

    /** Sets tvWeight: the weight of the total variation within the penalty. */
    default T setTvWeight(double value) {
        return Settings.TV_WEIGHT.setIn(self(), value);
    }

    /** Sets constraintMatrix: the rows of linear constraints on the coefficients. */
    default T setConstraintMatrix(double[]... value) {
        return Settings.CONSTRAINT_MATRIX.setIn(self(), value);
    }

    /** Sets constraintMatrixByName: constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too. */
    default T setConstraintMatrix(List<? extends Map<String, ? extends Number>> value) {
        return Settings.CONSTRAINT_MATRIX_BY_NAME.setIn(self(), value);
    }

    /** Sets constraintLower: the lower limit of each linear constraint. */
    default T setConstraintLower(double... value) {
        return Settings.CONSTRAINT_LOWER.setIn(self(), value);
    }

    /** Sets constraintUpper: the upper limit of each linear constraint. */
    default T setConstraintUpper(double... value) {
        return Settings.CONSTRAINT_UPPER.setIn(self(), value);
    }

    /** Sets regParam: the strength of the penalty; without it, fit chooses one by cross-validation. */
    default T setRegParam(double value) {
        return Settings.REG_PARAM.setIn(self(), value);
    }

    /** Sets regParams: the regParams of the path, instead of the automatic grid. */
    default T setRegParams(double... value) {
        return Settings.REG_PARAMS.setIn(self(), value);
    }

    /** Sets numRegParams: the length of the automatic grid. */
    default T setNumRegParams(int value) {
        return Settings.NUM_REG_PARAMS.setIn(self(), value);
    }

    /** Sets regParamMinRatio: the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001. */
    default T setRegParamMinRatio(double value) {
        return Settings.REG_PARAM_MIN_RATIO.setIn(self(), value);
    }

    /** Sets earlyStopping: whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls. */
    default T setEarlyStopping(boolean value) {
        return Settings.EARLY_STOPPING.setIn(self(), value);
    }

    /** Sets maxNonzeros: ends a path at the first point that has more nonzero coefficients. */
    default T setMaxNonzeros(int value) {
        return Settings.MAX_NONZEROS.setIn(self(), value);
    }

    /** Sets paramGrid: other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects. */
    default T setParamGrid(String value) {
        return Settings.PARAM_GRID.setIn(self(), value);
    }

    /** Sets numFolds: the folds of cross-validation. */
    default T setNumFolds(int value) {
        return Settings.NUM_FOLDS.setIn(self(), value);
    }

    /** Sets metric: what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance. */
    default T setMetric(String value) {
        return Settings.METRIC.setIn(self(), value);
    }

    /** Sets selection: best, or oneStandardError for the largest regParam within one standard error of the best, on the same path. */
    default T setSelection(String value) {
        return Settings.SELECTION.setIn(self(), value);
    }

    /** Sets relax: whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits. */
    default T setRelax(boolean value) {
        return Settings.RELAX.setIn(self(), value);
    }

    /** Sets relaxBlend: the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set. */
    default T setRelaxBlend(double value) {
        return Settings.RELAX_BLEND.setIn(self(), value);
    }

    /** Sets initialModel: an earlier model, or its folder, that the given regParams start from; features are matched by name. */
    default T setInitialModel(String value) {
        return Settings.INITIAL_MODEL.setIn(self(), value);
    }

    /** Sets seed: the seed of the folds and of the sampling. */
    default T setSeed(long value) {
        return Settings.SEED.setIn(self(), value);
    }

    /** Sets tol: the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem). */
    default T setTol(double value) {
        return Settings.TOL.setIn(self(), value);
    }

    /** Sets maxIter: the most epochs of one solve; the default is lifted when maxSeconds is set. */
    default T setMaxIter(int value) {
        return Settings.MAX_ITER.setIn(self(), value);
    }

    /** Sets maxSeconds: the most seconds of one solve. */
    default T setMaxSeconds(double value) {
        return Settings.MAX_SECONDS.setIn(self(), value);
    }

    /** Sets algorithm: auto, or the paper's pd-cd or smart-cd. */
    default T setAlgorithm(String value) {
        return Settings.ALGORITHM.setIn(self(), value);
    }

    /** Sets sampling: the order of coordinates: auto, uniform, kink-half, cyclic or shuffled. */
    default T setSampling(String value) {
        return Settings.SAMPLING.setIn(self(), value);
    }

    /** Sets screening: whether to set variables aside, by working sets or Gap Safe screening. */
    default T setScreening(boolean value) {
        return Settings.SCREENING.setIn(self(), value);
    }

    /** Sets strategy: how the data is held: auto, broadcast, rows or columns. */
    default T setStrategy(String value) {
        return Settings.STRATEGY.setIn(self(), value);
    }

    /** Sets checkpointDir: a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again. */
    default T setCheckpointDir(String value) {
        return Settings.CHECKPOINT_DIR.setIn(self(), value);
    }

    @SuppressWarnings("unchecked")
    private T self() {
        return (T) this;
    }
}
