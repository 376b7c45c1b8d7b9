// GeneratedAccessorsTest makes this file from Settings.java; do not edit it.
package ordinate.ml;

import ordinate.ml.param.Settings;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayArrayParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.param.shared.HasWeightCol;

/** The Params that Ordinate's estimators and models have beside MLlib's column Params. */
public sealed interface OrdinateParams extends HasWeightCol permits OrdinateSetters, OrdinateModel {
    default StringArrayParam featureCols() {
        return Settings.FEATURE_COLS.bind(this);
    }

    /** Gets featureCols: plain columns of numbers, dates or text to use as the features, instead of featuresCol. */
    default String[] getFeatureCols() {
        return (String[]) Settings.FEATURE_COLS.valueIn(this);
    }

    default StringArrayParam categoricalCols() {
        return Settings.CATEGORICAL_COLS.bind(this);
    }

    /** Gets categoricalCols: columns among the features whose values are levels, as those of text are. */
    default String[] getCategoricalCols() {
        return (String[]) Settings.CATEGORICAL_COLS.valueIn(this);
    }

    default StringArrayParam interactions() {
        return Settings.INTERACTIONS.bind(this);
    }

    /** Gets interactions: products of columns to add to the features, such as sex:age. */
    default String[] getInteractions() {
        return (String[]) Settings.INTERACTIONS.valueIn(this);
    }

    default StringArrayParam stepCols() {
        return Settings.STEP_COLS.bind(this);
    }

    /** Gets stepCols: numbers or dates among the features that each get a step function, whose jumps the penalty charges. */
    default String[] getStepCols() {
        return (String[]) Settings.STEP_COLS.valueIn(this);
    }

    default StringArrayParam smoothCols() {
        return Settings.SMOOTH_COLS.bind(this);
    }

    /** Gets smoothCols: numbers or dates among the features that each get a continuous curve, whose bends the penalty charges. */
    default String[] getSmoothCols() {
        return (String[]) Settings.SMOOTH_COLS.valueIn(this);
    }

    default IntParam maxKnots() {
        return Settings.MAX_KNOTS.bind(this);
    }

    /** Gets maxKnots: the most bands or knots of a curve; a column with more distinct values has them at its quantiles. */
    default int getMaxKnots() {
        return (int) Settings.MAX_KNOTS.valueIn(this);
    }

    default StringArrayParam increasingCols() {
        return Settings.INCREASING_COLS.bind(this);
    }

    /** Gets increasingCols: numbers or dates among the features, with or without a curve, whose effect never falls. */
    default String[] getIncreasingCols() {
        return (String[]) Settings.INCREASING_COLS.valueIn(this);
    }

    default StringArrayParam decreasingCols() {
        return Settings.DECREASING_COLS.bind(this);
    }

    /** Gets decreasingCols: numbers or dates among the features, with or without a curve, whose effect never rises. */
    default String[] getDecreasingCols() {
        return (String[]) Settings.DECREASING_COLS.valueIn(this);
    }

    default StringArrayParam fixedEffects() {
        return Settings.FIXED_EFFECTS.bind(this);
    }

    /** Gets fixedEffects: columns whose levels each get an unpenalised coefficient. */
    default String[] getFixedEffects() {
        return (String[]) Settings.FIXED_EFFECTS.valueIn(this);
    }

    default StringArrayParam randomEffects() {
        return Settings.RANDOM_EFFECTS.bind(this);
    }

    /** Gets randomEffects: columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry. */
    default String[] getRandomEffects() {
        return (String[]) Settings.RANDOM_EFFECTS.valueIn(this);
    }

    default Param<String> missing() {
        return Settings.MISSING.bind(this);
    }

    /** Gets missing: what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row). */
    default String getMissing() {
        return (String) Settings.MISSING.valueIn(this);
    }

    default StringArrayParam missingValues() {
        return Settings.MISSING_VALUES.bind(this);
    }

    /** Gets missingValues: the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one. */
    default String[] getMissingValues() {
        return (String[]) Settings.MISSING_VALUES.valueIn(this);
    }

    default Param<String> dateFormat() {
        return Settings.DATE_FORMAT.bind(this);
    }

    /** Gets dateFormat: the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd. */
    default String getDateFormat() {
        return (String) Settings.DATE_FORMAT.valueIn(this);
    }

    default Param<String> unseenLevels() {
        return Settings.UNSEEN_LEVELS.bind(this);
    }

    /** Gets unseenLevels: what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null). */
    default String getUnseenLevels() {
        return (String) Settings.UNSEEN_LEVELS.valueIn(this);
    }

    default BooleanParam groupLevels() {
        return Settings.GROUP_LEVELS.bind(this);
    }

    /** Gets groupLevels: whether the levels of each column or interaction are one group of the group Lasso. */
    default boolean getGroupLevels() {
        return (boolean) Settings.GROUP_LEVELS.valueIn(this);
    }

    default StringArrayParam labelCols() {
        return Settings.LABEL_COLS.bind(this);
    }

    /** Gets labelCols: several label columns, each fitted on its own against the one matrix. */
    default String[] getLabelCols() {
        return (String[]) Settings.LABEL_COLS.valueIn(this);
    }

    @Override
    default Param<String> weightCol() {
        return Settings.WEIGHT_COL.bind(this);
    }

    /** Internal: Scala would store the Param through this. {@code OneVsRest} passes weights only to a {@link HasWeightCol}. */
    @Override
    @SuppressWarnings("MemberName")
    default void org$apache$spark$ml$param$shared$HasWeightCol$_setter_$weightCol_$eq(Param<String> unused) {}

    default Param<String> offsetCol() {
        return Settings.OFFSET_COL.bind(this);
    }

    /** Gets offsetCol: the column of offsets, which are added to the scores. */
    default String getOffsetCol() {
        return (String) Settings.OFFSET_COL.valueIn(this);
    }

    default Param<String> exposureCol() {
        return Settings.EXPOSURE_COL.bind(this);
    }

    /** Gets exposureCol: the column of positive exposures, whose logarithms are added to the offsets. */
    default String getExposureCol() {
        return (String) Settings.EXPOSURE_COL.valueIn(this);
    }

    default Param<String> trialsCol() {
        return Settings.TRIALS_COL.bind(this);
    }

    /** Gets trialsCol: for the logistic loss, the column of the number of trials, among which the label counts the successes. */
    default String getTrialsCol() {
        return (String) Settings.TRIALS_COL.valueIn(this);
    }

    default Param<String> clusterCol() {
        return Settings.CLUSTER_COL.bind(this);
    }

    /** Gets clusterCol: the column whose rows of one value may be correlated, for clustered standard errors. */
    default String getClusterCol() {
        return (String) Settings.CLUSTER_COL.valueIn(this);
    }

    default Param<String> censorCol() {
        return Settings.CENSOR_COL.bind(this);
    }

    /** Gets censorCol: for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set. */
    default String getCensorCol() {
        return (String) Settings.CENSOR_COL.valueIn(this);
    }

    default Param<String> strataCol() {
        return Settings.STRATA_COL.bind(this);
    }

    /** Gets strataCol: for the cox loss, the column whose values each have a baseline hazard of their own. */
    default String getStrataCol() {
        return (String) Settings.STRATA_COL.valueIn(this);
    }

    default Param<String> startCol() {
        return Settings.START_COL.bind(this);
    }

    /** Gets startCol: for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change. */
    default String getStartCol() {
        return (String) Settings.START_COL.valueIn(this);
    }

    default Param<String> eventValue() {
        return Settings.EVENT_VALUE.bind(this);
    }

    /** Gets eventValue: the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time. */
    default String getEventValue() {
        return (String) Settings.EVENT_VALUE.valueIn(this);
    }

    default Param<String> foldCol() {
        return Settings.FOLD_COL.bind(this);
    }

    /** Gets foldCol: the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout. */
    default String getFoldCol() {
        return (String) Settings.FOLD_COL.valueIn(this);
    }

    default Param<String> groupCol() {
        return Settings.GROUP_COL.bind(this);
    }

    /** Gets groupCol: the column whose rows of one value stay in one fold. */
    default String getGroupCol() {
        return (String) Settings.GROUP_COL.valueIn(this);
    }

    default StringArrayParam keyCols() {
        return Settings.KEY_COLS.bind(this);
    }

    /** Gets keyCols: columns whose values each get a model or path of their own. */
    default String[] getKeyCols() {
        return (String[]) Settings.KEY_COLS.valueIn(this);
    }

    default Param<String> unseenCol() {
        return Settings.UNSEEN_COL.bind(this);
    }

    /** Gets unseenCol: the output column that names a row's columns with unseen levels. */
    default String getUnseenCol() {
        return (String) Settings.UNSEEN_COL.valueIn(this);
    }

    default DoubleArrayParam survivalTimes() {
        return Settings.SURVIVAL_TIMES.bind(this);
    }

    /** Gets survivalTimes: for the cox loss, the times that the output column survival gives the chances to outlive. */
    default double[] getSurvivalTimes() {
        return (double[]) Settings.SURVIVAL_TIMES.valueIn(this);
    }

    default Param<String> contributionsCol() {
        return Settings.CONTRIBUTIONS_COL.bind(this);
    }

    /** Gets contributionsCol: the output column that maps each column or interaction to its share of the score. */
    default String getContributionsCol() {
        return (String) Settings.CONTRIBUTIONS_COL.valueIn(this);
    }

    default Param<String> loss() {
        return Settings.LOSS.bind(this);
    }

    /** Gets loss: squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels. */
    default String getLoss() {
        return (String) Settings.LOSS.valueIn(this);
    }

    default DoubleParam elasticNetParam() {
        return Settings.ELASTIC_NET_PARAM.bind(this);
    }

    /** Gets elasticNetParam: the share of the penalty that is L1: 1 is the Lasso, 0 is ridge. */
    default double getElasticNetParam() {
        return (double) Settings.ELASTIC_NET_PARAM.valueIn(this);
    }

    default BooleanParam fitIntercept() {
        return Settings.FIT_INTERCEPT.bind(this);
    }

    /** Gets fitIntercept: whether to fit an intercept, which is never penalised. */
    default boolean getFitIntercept() {
        return (boolean) Settings.FIT_INTERCEPT.valueIn(this);
    }

    default BooleanParam standardization() {
        return Settings.STANDARDIZATION.bind(this);
    }

    /** Gets standardization: whether the penalty applies to coefficients times their feature's standard deviation. */
    default boolean getStandardization() {
        return (boolean) Settings.STANDARDIZATION.valueIn(this);
    }

    default DoubleParam huberDelta() {
        return Settings.HUBER_DELTA.bind(this);
    }

    /** Gets huberDelta: the residual at which the huber loss turns linear. */
    default double getHuberDelta() {
        return (double) Settings.HUBER_DELTA.valueIn(this);
    }

    default DoubleParam quantile() {
        return Settings.QUANTILE.bind(this);
    }

    /** Gets quantile: the quantile of the quantile loss. */
    default double getQuantile() {
        return (double) Settings.QUANTILE.valueIn(this);
    }

    default DoubleParam variancePower() {
        return Settings.VARIANCE_POWER.bind(this);
    }

    /** Gets variancePower: the power of the mean that the tweedie loss's variance grows with. */
    default double getVariancePower() {
        return (double) Settings.VARIANCE_POWER.valueIn(this);
    }

    default DoubleParam overdispersion() {
        return Settings.OVERDISPERSION.bind(this);
    }

    /** Gets overdispersion: theta of the negativeBinomial loss, whose variance is mean + theta * mean^2. */
    default double getOverdispersion() {
        return (double) Settings.OVERDISPERSION.valueIn(this);
    }

    default BooleanParam estimateDispersion() {
        return Settings.ESTIMATE_DISPERSION.bind(this);
    }

    /** Gets estimateDispersion: whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one. */
    default boolean getEstimateDispersion() {
        return (boolean) Settings.ESTIMATE_DISPERSION.valueIn(this);
    }

    default Param<String> ties() {
        return Settings.TIES.bind(this);
    }

    /** Gets ties: how the cox loss takes tied times: efron or breslow. */
    default String getTies() {
        return (String) Settings.TIES.valueIn(this);
    }

    default Param<String> covariance() {
        return Settings.COVARIANCE.bind(this);
    }

    /** Gets covariance: the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once. */
    default String getCovariance() {
        return (String) Settings.COVARIANCE.valueIn(this);
    }

    default DoubleArrayParam penaltyFactors() {
        return Settings.PENALTY_FACTORS.bind(this);
    }

    /** Gets penaltyFactors: a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised. */
    default double[] getPenaltyFactors() {
        return (double[]) Settings.PENALTY_FACTORS.valueIn(this);
    }

    default Param<String> penaltyFactorsByName() {
        return Settings.PENALTY_FACTORS_BY_NAME.bind(this);
    }

    /** Gets penaltyFactorsByName: penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too. */
    default String getPenaltyFactorsByName() {
        return (String) Settings.PENALTY_FACTORS_BY_NAME.valueIn(this);
    }

    default Param<String> randomEffectVariances() {
        return Settings.RANDOM_EFFECT_VARIANCES.bind(this);
    }

    /** Gets randomEffectVariances: the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object. */
    default String getRandomEffectVariances() {
        return (String) Settings.RANDOM_EFFECT_VARIANCES.valueIn(this);
    }

    default DoubleArrayParam lowerBounds() {
        return Settings.LOWER_BOUNDS.bind(this);
    }

    /** Gets lowerBounds: a lower bound on each coefficient. */
    default double[] getLowerBounds() {
        return (double[]) Settings.LOWER_BOUNDS.valueIn(this);
    }

    default Param<String> lowerBoundsByName() {
        return Settings.LOWER_BOUNDS_BY_NAME.bind(this);
    }

    /** Gets lowerBoundsByName: lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too. */
    default String getLowerBoundsByName() {
        return (String) Settings.LOWER_BOUNDS_BY_NAME.valueIn(this);
    }

    default DoubleArrayParam upperBounds() {
        return Settings.UPPER_BOUNDS.bind(this);
    }

    /** Gets upperBounds: an upper bound on each coefficient. */
    default double[] getUpperBounds() {
        return (double[]) Settings.UPPER_BOUNDS.valueIn(this);
    }

    default Param<String> upperBoundsByName() {
        return Settings.UPPER_BOUNDS_BY_NAME.bind(this);
    }

    /** Gets upperBoundsByName: upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too. */
    default String getUpperBoundsByName() {
        return (String) Settings.UPPER_BOUNDS_BY_NAME.valueIn(this);
    }

    default IntArrayParam featureGroups() {
        return Settings.FEATURE_GROUPS.bind(this);
    }

    /** Gets featureGroups: a group id for each feature; the L1 term becomes the group Lasso. */
    default int[] getFeatureGroups() {
        return (int[]) Settings.FEATURE_GROUPS.valueIn(this);
    }

    default Param<String> featureGroupsByName() {
        return Settings.FEATURE_GROUPS_BY_NAME.bind(this);
    }

    /** Gets featureGroupsByName: featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too. */
    default String getFeatureGroupsByName() {
        return (String) Settings.FEATURE_GROUPS_BY_NAME.valueIn(this);
    }

    default Param<String> referenceLevels() {
        return Settings.REFERENCE_LEVELS.bind(this);
    }

    /** Gets referenceLevels: the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows. */
    default String getReferenceLevels() {
        return (String) Settings.REFERENCE_LEVELS.valueIn(this);
    }

    default BooleanParam groupOutputs() {
        return Settings.GROUP_OUTPUTS.bind(this);
    }

    /** Gets groupOutputs: whether a feature enters a multinomial model for all classes at once. */
    default boolean getGroupOutputs() {
        return (boolean) Settings.GROUP_OUTPUTS.valueIn(this);
    }

    default IntArrayParam tvShape() {
        return Settings.TV_SHAPE.bind(this);
    }

    /** Gets tvShape: the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso. */
    default int[] getTvShape() {
        return (int[]) Settings.TV_SHAPE.valueIn(this);
    }

    default DoubleParam tvWeight() {
        return Settings.TV_WEIGHT.bind(this);
    }

    /** Gets tvWeight: the weight of the total variation within the penalty. */
    default double getTvWeight() {
        return (double) Settings.TV_WEIGHT.valueIn(this);
    }

    default DoubleArrayArrayParam constraintMatrix() {
        return Settings.CONSTRAINT_MATRIX.bind(this);
    }

    /** Gets constraintMatrix: the rows of linear constraints on the coefficients. */
    default double[][] getConstraintMatrix() {
        return (double[][]) Settings.CONSTRAINT_MATRIX.valueIn(this);
    }

    default Param<String> constraintMatrixByName() {
        return Settings.CONSTRAINT_MATRIX_BY_NAME.bind(this);
    }

    /** Gets constraintMatrixByName: constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too. */
    default String getConstraintMatrixByName() {
        return (String) Settings.CONSTRAINT_MATRIX_BY_NAME.valueIn(this);
    }

    default DoubleArrayParam constraintLower() {
        return Settings.CONSTRAINT_LOWER.bind(this);
    }

    /** Gets constraintLower: the lower limit of each linear constraint. */
    default double[] getConstraintLower() {
        return (double[]) Settings.CONSTRAINT_LOWER.valueIn(this);
    }

    default DoubleArrayParam constraintUpper() {
        return Settings.CONSTRAINT_UPPER.bind(this);
    }

    /** Gets constraintUpper: the upper limit of each linear constraint. */
    default double[] getConstraintUpper() {
        return (double[]) Settings.CONSTRAINT_UPPER.valueIn(this);
    }

    default DoubleParam regParam() {
        return Settings.REG_PARAM.bind(this);
    }

    /** Gets regParam: the strength of the penalty; without it, fit chooses one by cross-validation. */
    default double getRegParam() {
        return (double) Settings.REG_PARAM.valueIn(this);
    }

    default DoubleArrayParam regParams() {
        return Settings.REG_PARAMS.bind(this);
    }

    /** Gets regParams: the regParams of the path, instead of the automatic grid. */
    default double[] getRegParams() {
        return (double[]) Settings.REG_PARAMS.valueIn(this);
    }

    default IntParam numRegParams() {
        return Settings.NUM_REG_PARAMS.bind(this);
    }

    /** Gets numRegParams: the length of the automatic grid. */
    default int getNumRegParams() {
        return (int) Settings.NUM_REG_PARAMS.valueIn(this);
    }

    default DoubleParam regParamMinRatio() {
        return Settings.REG_PARAM_MIN_RATIO.bind(this);
    }

    /** Gets regParamMinRatio: the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001. */
    default double getRegParamMinRatio() {
        return (double) Settings.REG_PARAM_MIN_RATIO.valueIn(this);
    }

    default BooleanParam earlyStopping() {
        return Settings.EARLY_STOPPING.bind(this);
    }

    /** Gets earlyStopping: whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls. */
    default boolean getEarlyStopping() {
        return (boolean) Settings.EARLY_STOPPING.valueIn(this);
    }

    default IntParam maxNonzeros() {
        return Settings.MAX_NONZEROS.bind(this);
    }

    /** Gets maxNonzeros: ends a path at the first point that has more nonzero coefficients. */
    default int getMaxNonzeros() {
        return (int) Settings.MAX_NONZEROS.valueIn(this);
    }

    default Param<String> paramGrid() {
        return Settings.PARAM_GRID.bind(this);
    }

    /** Gets paramGrid: other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects. */
    default String getParamGrid() {
        return (String) Settings.PARAM_GRID.valueIn(this);
    }

    default IntParam numFolds() {
        return Settings.NUM_FOLDS.bind(this);
    }

    /** Gets numFolds: the folds of cross-validation. */
    default int getNumFolds() {
        return (int) Settings.NUM_FOLDS.valueIn(this);
    }

    default Param<String> metric() {
        return Settings.METRIC.bind(this);
    }

    /** Gets metric: what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance. */
    default String getMetric() {
        return (String) Settings.METRIC.valueIn(this);
    }

    default Param<String> selection() {
        return Settings.SELECTION.bind(this);
    }

    /** Gets selection: best, or oneStandardError for the largest regParam within one standard error of the best, on the same path. */
    default String getSelection() {
        return (String) Settings.SELECTION.valueIn(this);
    }

    default BooleanParam relax() {
        return Settings.RELAX.bind(this);
    }

    /** Gets relax: whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits. */
    default boolean getRelax() {
        return (boolean) Settings.RELAX.valueIn(this);
    }

    default DoubleParam relaxBlend() {
        return Settings.RELAX_BLEND.bind(this);
    }

    /** Gets relaxBlend: the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set. */
    default double getRelaxBlend() {
        return (double) Settings.RELAX_BLEND.valueIn(this);
    }

    default Param<String> initialModel() {
        return Settings.INITIAL_MODEL.bind(this);
    }

    /** Gets initialModel: an earlier model, or its folder, that the given regParams start from; features are matched by name. */
    default String getInitialModel() {
        return (String) Settings.INITIAL_MODEL.valueIn(this);
    }

    default LongParam seed() {
        return Settings.SEED.bind(this);
    }

    /** Gets seed: the seed of the folds and of the sampling. */
    default long getSeed() {
        return (long) Settings.SEED.valueIn(this);
    }

    default DoubleParam tol() {
        return Settings.TOL.bind(this);
    }

    /** Gets tol: the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem). */
    default double getTol() {
        return (double) Settings.TOL.valueIn(this);
    }

    default IntParam maxIter() {
        return Settings.MAX_ITER.bind(this);
    }

    /** Gets maxIter: the most epochs of one solve; the default is lifted when maxSeconds is set. */
    default int getMaxIter() {
        return (int) Settings.MAX_ITER.valueIn(this);
    }

    default DoubleParam maxSeconds() {
        return Settings.MAX_SECONDS.bind(this);
    }

    /** Gets maxSeconds: the most seconds of one solve. */
    default double getMaxSeconds() {
        return (double) Settings.MAX_SECONDS.valueIn(this);
    }

    default Param<String> algorithm() {
        return Settings.ALGORITHM.bind(this);
    }

    /** Gets algorithm: auto, or the paper's pd-cd or smart-cd. */
    default String getAlgorithm() {
        return (String) Settings.ALGORITHM.valueIn(this);
    }

    default Param<String> sampling() {
        return Settings.SAMPLING.bind(this);
    }

    /** Gets sampling: the order of coordinates: auto, uniform, kink-half, cyclic or shuffled. */
    default String getSampling() {
        return (String) Settings.SAMPLING.valueIn(this);
    }

    default BooleanParam screening() {
        return Settings.SCREENING.bind(this);
    }

    /** Gets screening: whether to set variables aside, by working sets or Gap Safe screening. */
    default boolean getScreening() {
        return (boolean) Settings.SCREENING.valueIn(this);
    }

    default Param<String> strategy() {
        return Settings.STRATEGY.bind(this);
    }

    /** Gets strategy: how the data is held: auto, broadcast, rows or columns. */
    default String getStrategy() {
        return (String) Settings.STRATEGY.valueIn(this);
    }

    default Param<String> checkpointDir() {
        return Settings.CHECKPOINT_DIR.bind(this);
    }

    /** Gets checkpointDir: a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again. */
    default String getCheckpointDir() {
        return (String) Settings.CHECKPOINT_DIR.valueIn(this);
    }
}
