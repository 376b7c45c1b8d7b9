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

/**
 * The Params that Ordinate's estimators and models have beside MLlib's column Params. {@code explainParams()} and the
 * setters of {@link OrdinateEstimator} describe them.
 */
public sealed interface OrdinateParams extends HasWeightCol permits OrdinateEstimator, OrdinateModel {
    default StringArrayParam featureCols() {
        return Settings.FEATURE_COLS.bind(this);
    }

    default String[] getFeatureCols() {
        return (String[]) Settings.FEATURE_COLS.valueIn(this);
    }

    default StringArrayParam labelCols() {
        return Settings.LABEL_COLS.bind(this);
    }

    default String[] getLabelCols() {
        return (String[]) Settings.LABEL_COLS.valueIn(this);
    }

    @Override
    default Param<String> weightCol() {
        return Settings.WEIGHT_COL.bind(this);
    }

    default Param<String> offsetCol() {
        return Settings.OFFSET_COL.bind(this);
    }

    default String getOffsetCol() {
        return (String) Settings.OFFSET_COL.valueIn(this);
    }

    default Param<String> foldCol() {
        return Settings.FOLD_COL.bind(this);
    }

    default String getFoldCol() {
        return (String) Settings.FOLD_COL.valueIn(this);
    }

    default StringArrayParam keyCols() {
        return Settings.KEY_COLS.bind(this);
    }

    default String[] getKeyCols() {
        return (String[]) Settings.KEY_COLS.valueIn(this);
    }

    default Param<String> loss() {
        return Settings.LOSS.bind(this);
    }

    default String getLoss() {
        return (String) Settings.LOSS.valueIn(this);
    }

    default DoubleParam elasticNetParam() {
        return Settings.ELASTIC_NET_PARAM.bind(this);
    }

    default double getElasticNetParam() {
        return (double) Settings.ELASTIC_NET_PARAM.valueIn(this);
    }

    default BooleanParam fitIntercept() {
        return Settings.FIT_INTERCEPT.bind(this);
    }

    default boolean getFitIntercept() {
        return (boolean) Settings.FIT_INTERCEPT.valueIn(this);
    }

    default BooleanParam standardization() {
        return Settings.STANDARDIZATION.bind(this);
    }

    default boolean getStandardization() {
        return (boolean) Settings.STANDARDIZATION.valueIn(this);
    }

    default DoubleParam huberDelta() {
        return Settings.HUBER_DELTA.bind(this);
    }

    default double getHuberDelta() {
        return (double) Settings.HUBER_DELTA.valueIn(this);
    }

    default DoubleParam quantile() {
        return Settings.QUANTILE.bind(this);
    }

    default double getQuantile() {
        return (double) Settings.QUANTILE.valueIn(this);
    }

    default DoubleArrayParam penaltyFactors() {
        return Settings.PENALTY_FACTORS.bind(this);
    }

    default double[] getPenaltyFactors() {
        return (double[]) Settings.PENALTY_FACTORS.valueIn(this);
    }

    default DoubleArrayParam lowerBounds() {
        return Settings.LOWER_BOUNDS.bind(this);
    }

    default double[] getLowerBounds() {
        return (double[]) Settings.LOWER_BOUNDS.valueIn(this);
    }

    default DoubleArrayParam upperBounds() {
        return Settings.UPPER_BOUNDS.bind(this);
    }

    default double[] getUpperBounds() {
        return (double[]) Settings.UPPER_BOUNDS.valueIn(this);
    }

    default IntArrayParam featureGroups() {
        return Settings.FEATURE_GROUPS.bind(this);
    }

    default int[] getFeatureGroups() {
        return (int[]) Settings.FEATURE_GROUPS.valueIn(this);
    }

    default BooleanParam groupOutputs() {
        return Settings.GROUP_OUTPUTS.bind(this);
    }

    default boolean getGroupOutputs() {
        return (boolean) Settings.GROUP_OUTPUTS.valueIn(this);
    }

    default IntArrayParam tvShape() {
        return Settings.TV_SHAPE.bind(this);
    }

    default int[] getTvShape() {
        return (int[]) Settings.TV_SHAPE.valueIn(this);
    }

    default DoubleParam tvWeight() {
        return Settings.TV_WEIGHT.bind(this);
    }

    default double getTvWeight() {
        return (double) Settings.TV_WEIGHT.valueIn(this);
    }

    default DoubleArrayArrayParam constraintMatrix() {
        return Settings.CONSTRAINT_MATRIX.bind(this);
    }

    default double[][] getConstraintMatrix() {
        return (double[][]) Settings.CONSTRAINT_MATRIX.valueIn(this);
    }

    default DoubleArrayParam constraintLower() {
        return Settings.CONSTRAINT_LOWER.bind(this);
    }

    default double[] getConstraintLower() {
        return (double[]) Settings.CONSTRAINT_LOWER.valueIn(this);
    }

    default DoubleArrayParam constraintUpper() {
        return Settings.CONSTRAINT_UPPER.bind(this);
    }

    default double[] getConstraintUpper() {
        return (double[]) Settings.CONSTRAINT_UPPER.valueIn(this);
    }

    default DoubleParam regParam() {
        return Settings.REG_PARAM.bind(this);
    }

    default double getRegParam() {
        return (double) Settings.REG_PARAM.valueIn(this);
    }

    default DoubleArrayParam regParams() {
        return Settings.REG_PARAMS.bind(this);
    }

    default double[] getRegParams() {
        return (double[]) Settings.REG_PARAMS.valueIn(this);
    }

    default IntParam numRegParams() {
        return Settings.NUM_REG_PARAMS.bind(this);
    }

    default int getNumRegParams() {
        return (int) Settings.NUM_REG_PARAMS.valueIn(this);
    }

    default DoubleParam regParamMinRatio() {
        return Settings.REG_PARAM_MIN_RATIO.bind(this);
    }

    default double getRegParamMinRatio() {
        return (double) Settings.REG_PARAM_MIN_RATIO.valueIn(this);
    }

    default BooleanParam earlyStopping() {
        return Settings.EARLY_STOPPING.bind(this);
    }

    default boolean getEarlyStopping() {
        return (boolean) Settings.EARLY_STOPPING.valueIn(this);
    }

    default IntParam maxNonzeros() {
        return Settings.MAX_NONZEROS.bind(this);
    }

    default int getMaxNonzeros() {
        return (int) Settings.MAX_NONZEROS.valueIn(this);
    }

    default Param<String> paramGrid() {
        return Settings.PARAM_GRID.bind(this);
    }

    default String getParamGrid() {
        return (String) Settings.PARAM_GRID.valueIn(this);
    }

    default IntParam numFolds() {
        return Settings.NUM_FOLDS.bind(this);
    }

    default int getNumFolds() {
        return (int) Settings.NUM_FOLDS.valueIn(this);
    }

    default Param<String> metric() {
        return Settings.METRIC.bind(this);
    }

    default String getMetric() {
        return (String) Settings.METRIC.valueIn(this);
    }

    default Param<String> selection() {
        return Settings.SELECTION.bind(this);
    }

    default String getSelection() {
        return (String) Settings.SELECTION.valueIn(this);
    }

    default LongParam seed() {
        return Settings.SEED.bind(this);
    }

    default long getSeed() {
        return (long) Settings.SEED.valueIn(this);
    }

    default DoubleParam tol() {
        return Settings.TOL.bind(this);
    }

    default double getTol() {
        return (double) Settings.TOL.valueIn(this);
    }

    default IntParam maxIter() {
        return Settings.MAX_ITER.bind(this);
    }

    default int getMaxIter() {
        return (int) Settings.MAX_ITER.valueIn(this);
    }

    default DoubleParam maxSeconds() {
        return Settings.MAX_SECONDS.bind(this);
    }

    default double getMaxSeconds() {
        return (double) Settings.MAX_SECONDS.valueIn(this);
    }

    default Param<String> algorithm() {
        return Settings.ALGORITHM.bind(this);
    }

    default String getAlgorithm() {
        return (String) Settings.ALGORITHM.valueIn(this);
    }

    default Param<String> sampling() {
        return Settings.SAMPLING.bind(this);
    }

    default String getSampling() {
        return (String) Settings.SAMPLING.valueIn(this);
    }

    default BooleanParam screening() {
        return Settings.SCREENING.bind(this);
    }

    default boolean getScreening() {
        return (boolean) Settings.SCREENING.valueIn(this);
    }

    default Param<String> strategy() {
        return Settings.STRATEGY.bind(this);
    }

    default String getStrategy() {
        return (String) Settings.STRATEGY.valueIn(this);
    }

    /** Internal: Scala would store the Param through this. {@code OneVsRest} passes weights only to a {@link HasWeightCol}. */
    @Override
    @SuppressWarnings("MemberName")
    default void org$apache$spark$ml$param$shared$HasWeightCol$_setter_$weightCol_$eq(Param<String> unused) {}

    default DoubleParam variancePower() {
        return Settings.VARIANCE_POWER.bind(this);
    }

    default double getVariancePower() {
        return (Double) Settings.VARIANCE_POWER.valueIn(this);
    }

    default DoubleParam overdispersion() {
        return Settings.OVERDISPERSION.bind(this);
    }

    default double getOverdispersion() {
        return (Double) Settings.OVERDISPERSION.valueIn(this);
    }

    default StringArrayParam categoricalCols() {
        return Settings.CATEGORICAL_COLS.bind(this);
    }

    default String[] getCategoricalCols() {
        return (String[]) Settings.CATEGORICAL_COLS.valueIn(this);
    }

    default StringArrayParam interactions() {
        return Settings.INTERACTIONS.bind(this);
    }

    default String[] getInteractions() {
        return (String[]) Settings.INTERACTIONS.valueIn(this);
    }

    default Param<String> missing() {
        return Settings.MISSING.bind(this);
    }

    default String getMissing() {
        return (String) Settings.MISSING.valueIn(this);
    }

    default BooleanParam groupLevels() {
        return Settings.GROUP_LEVELS.bind(this);
    }

    default boolean getGroupLevels() {
        return (Boolean) Settings.GROUP_LEVELS.valueIn(this);
    }

    default Param<String> exposureCol() {
        return Settings.EXPOSURE_COL.bind(this);
    }

    default String getExposureCol() {
        return (String) Settings.EXPOSURE_COL.valueIn(this);
    }

    default Param<String> censorCol() {
        return Settings.CENSOR_COL.bind(this);
    }

    default String getCensorCol() {
        return (String) Settings.CENSOR_COL.valueIn(this);
    }

    default Param<String> strataCol() {
        return Settings.STRATA_COL.bind(this);
    }

    default String getStrataCol() {
        return (String) Settings.STRATA_COL.valueIn(this);
    }

    default Param<String> groupCol() {
        return Settings.GROUP_COL.bind(this);
    }

    default String getGroupCol() {
        return (String) Settings.GROUP_COL.valueIn(this);
    }

    default Param<String> ties() {
        return Settings.TIES.bind(this);
    }

    default String getTies() {
        return (String) Settings.TIES.valueIn(this);
    }

    default Param<String> penaltyFactorsByName() {
        return Settings.PENALTY_FACTORS_BY_NAME.bind(this);
    }

    default String getPenaltyFactorsByName() {
        return (String) Settings.PENALTY_FACTORS_BY_NAME.valueIn(this);
    }

    default Param<String> lowerBoundsByName() {
        return Settings.LOWER_BOUNDS_BY_NAME.bind(this);
    }

    default String getLowerBoundsByName() {
        return (String) Settings.LOWER_BOUNDS_BY_NAME.valueIn(this);
    }

    default Param<String> upperBoundsByName() {
        return Settings.UPPER_BOUNDS_BY_NAME.bind(this);
    }

    default String getUpperBoundsByName() {
        return (String) Settings.UPPER_BOUNDS_BY_NAME.valueIn(this);
    }

    default Param<String> featureGroupsByName() {
        return Settings.FEATURE_GROUPS_BY_NAME.bind(this);
    }

    default String getFeatureGroupsByName() {
        return (String) Settings.FEATURE_GROUPS_BY_NAME.valueIn(this);
    }

    default BooleanParam relax() {
        return Settings.RELAX.bind(this);
    }

    default boolean getRelax() {
        return (Boolean) Settings.RELAX.valueIn(this);
    }

    default DoubleParam relaxBlend() {
        return Settings.RELAX_BLEND.bind(this);
    }

    default double getRelaxBlend() {
        return (Double) Settings.RELAX_BLEND.valueIn(this);
    }

    default Param<String> initialModel() {
        return Settings.INITIAL_MODEL.bind(this);
    }

    default String getInitialModel() {
        return (String) Settings.INITIAL_MODEL.valueIn(this);
    }
}
