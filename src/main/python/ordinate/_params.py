"""The Params of the stages. GeneratedParamsTest makes this file from Settings.java; do not edit it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from pyspark.ml.param import Param

from ordinate._param import Declared, declare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Self

    from ordinate._stage import Model


class ScoringArguments(TypedDict, total=False):
    featuresCol: str | None
    featureCols: Sequence[str] | None
    missing: str | None
    missingValues: Sequence[str] | None
    dateFormat: str | None
    unseenLevels: str | None
    offsetCol: str | None
    exposureCol: str | None
    strataCol: str | None
    predictionCol: str | None
    unseenCol: str | None
    survivalTimes: ArrayLike | None
    contributionsCol: str | None
    referenceLevels: str | Mapping[str, Any] | None


class ScoringParams(Declared):
    featuresCol: Param[str] = declare("featuresCol", "STRING", "features", "the column of feature vectors or arrays")
    """the column of feature vectors or arrays."""

    def getFeaturesCol(self) -> str:
        """Gets featuresCol: the column of feature vectors or arrays."""
        return self.getOrDefault(self.featuresCol)

    def setFeaturesCol(self, value: str | None) -> Self:
        """Sets featuresCol: the column of feature vectors or arrays."""
        return self._set(featuresCol=value)

    featureCols: Param[list[str]] = declare("featureCols", "STRINGS", None, "plain columns of numbers, dates or text to use as the features, instead of featuresCol")
    """plain columns of numbers, dates or text to use as the features, instead of featuresCol."""

    def getFeatureCols(self) -> list[str]:
        """Gets featureCols: plain columns of numbers, dates or text to use as the features, instead of featuresCol."""
        return self.getOrDefault(self.featureCols)

    def setFeatureCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets featureCols: plain columns of numbers, dates or text to use as the features, instead of featuresCol."""
        return self._set(featureCols=value[0] if len(value) == 1 else value)

    missing: Param[str] = declare("missing", "STRING", "error", "what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row)")
    """what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row)."""

    def getMissing(self) -> str:
        """Gets missing: what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row)."""
        return self.getOrDefault(self.missing)

    def setMissing(self, value: str | None) -> Self:
        """Sets missing: what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row)."""
        return self._set(missing=value)

    missingValues: Param[list[str]] = declare("missingValues", "STRINGS", None, "the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one")
    """the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one."""

    def getMissingValues(self) -> list[str]:
        """Gets missingValues: the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one."""
        return self.getOrDefault(self.missingValues)

    def setMissingValues(self, *value: str | Sequence[str] | None) -> Self:
        """Sets missingValues: the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one."""
        return self._set(missingValues=value[0] if len(value) == 1 else value)

    dateFormat: Param[str] = declare("dateFormat", "STRING", None, "the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd")
    """the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd."""

    def getDateFormat(self) -> str:
        """Gets dateFormat: the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd."""
        return self.getOrDefault(self.dateFormat)

    def setDateFormat(self, value: str | None) -> Self:
        """Sets dateFormat: the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd."""
        return self._set(dateFormat=value)

    unseenLevels: Param[str] = declare("unseenLevels", "STRING", "ignore", "what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null)")
    """what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null)."""

    def getUnseenLevels(self) -> str:
        """Gets unseenLevels: what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null)."""
        return self.getOrDefault(self.unseenLevels)

    def setUnseenLevels(self, value: str | None) -> Self:
        """Sets unseenLevels: what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null)."""
        return self._set(unseenLevels=value)

    offsetCol: Param[str] = declare("offsetCol", "STRING", None, "the column of offsets, which are added to the scores")
    """the column of offsets, which are added to the scores."""

    def getOffsetCol(self) -> str:
        """Gets offsetCol: the column of offsets, which are added to the scores."""
        return self.getOrDefault(self.offsetCol)

    def setOffsetCol(self, value: str | None) -> Self:
        """Sets offsetCol: the column of offsets, which are added to the scores."""
        return self._set(offsetCol=value)

    exposureCol: Param[str] = declare("exposureCol", "STRING", None, "the column of positive exposures, whose logarithms are added to the offsets")
    """the column of positive exposures, whose logarithms are added to the offsets."""

    def getExposureCol(self) -> str:
        """Gets exposureCol: the column of positive exposures, whose logarithms are added to the offsets."""
        return self.getOrDefault(self.exposureCol)

    def setExposureCol(self, value: str | None) -> Self:
        """Sets exposureCol: the column of positive exposures, whose logarithms are added to the offsets."""
        return self._set(exposureCol=value)

    strataCol: Param[str] = declare("strataCol", "STRING", None, "for the cox loss, the column whose values each have a baseline hazard of their own")
    """for the cox loss, the column whose values each have a baseline hazard of their own."""

    def getStrataCol(self) -> str:
        """Gets strataCol: for the cox loss, the column whose values each have a baseline hazard of their own."""
        return self.getOrDefault(self.strataCol)

    def setStrataCol(self, value: str | None) -> Self:
        """Sets strataCol: for the cox loss, the column whose values each have a baseline hazard of their own."""
        return self._set(strataCol=value)

    predictionCol: Param[str] = declare("predictionCol", "STRING", "prediction", "the output column of predictions")
    """the output column of predictions."""

    def getPredictionCol(self) -> str:
        """Gets predictionCol: the output column of predictions."""
        return self.getOrDefault(self.predictionCol)

    def setPredictionCol(self, value: str | None) -> Self:
        """Sets predictionCol: the output column of predictions."""
        return self._set(predictionCol=value)

    unseenCol: Param[str] = declare("unseenCol", "STRING", None, "the output column that names a row's columns with unseen levels")
    """the output column that names a row's columns with unseen levels."""

    def getUnseenCol(self) -> str:
        """Gets unseenCol: the output column that names a row's columns with unseen levels."""
        return self.getOrDefault(self.unseenCol)

    def setUnseenCol(self, value: str | None) -> Self:
        """Sets unseenCol: the output column that names a row's columns with unseen levels."""
        return self._set(unseenCol=value)

    survivalTimes: Param[list[float]] = declare("survivalTimes", "DOUBLES", None, "for the cox loss, the times that the output column survival gives the chances to outlive")
    """for the cox loss, the times that the output column survival gives the chances to outlive."""

    def getSurvivalTimes(self) -> list[float]:
        """Gets survivalTimes: for the cox loss, the times that the output column survival gives the chances to outlive."""
        return self.getOrDefault(self.survivalTimes)

    def setSurvivalTimes(self, *value: ArrayLike | None) -> Self:
        """Sets survivalTimes: for the cox loss, the times that the output column survival gives the chances to outlive."""
        return self._set(survivalTimes=value[0] if len(value) == 1 else value)

    contributionsCol: Param[str] = declare("contributionsCol", "STRING", None, "the output column that maps each column or interaction to its share of the score")
    """the output column that maps each column or interaction to its share of the score."""

    def getContributionsCol(self) -> str:
        """Gets contributionsCol: the output column that maps each column or interaction to its share of the score."""
        return self.getOrDefault(self.contributionsCol)

    def setContributionsCol(self, value: str | None) -> Self:
        """Sets contributionsCol: the output column that maps each column or interaction to its share of the score."""
        return self._set(contributionsCol=value)

    referenceLevels: Param[str] = declare("referenceLevels", "NAMED", None, "the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows")
    """the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows."""

    def getReferenceLevels(self) -> str:
        """Gets referenceLevels: the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows."""
        return self.getOrDefault(self.referenceLevels)

    def setReferenceLevels(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets referenceLevels: the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows."""
        return self._set(referenceLevels=value)


class FitArguments(TypedDict, total=False):
    categoricalCols: Sequence[str] | None
    interactions: Sequence[str] | None
    stepCols: Sequence[str] | None
    smoothCols: Sequence[str] | None
    maxKnots: int | None
    increasingCols: Sequence[str] | None
    decreasingCols: Sequence[str] | None
    fixedEffects: Sequence[str] | None
    randomEffects: Sequence[str] | None
    groupLevels: bool | None
    labelCol: str | None
    labelCols: Sequence[str] | None
    weightCol: str | None
    trialsCol: str | None
    clusterCol: str | None
    censorCol: str | None
    startCol: str | None
    eventValue: str | float | bool | None
    foldCol: str | None
    groupCol: str | None
    loss: str | None
    elasticNetParam: float | None
    fitIntercept: bool | None
    standardization: bool | None
    huberDelta: float | None
    quantile: float | None
    variancePower: float | None
    overdispersion: float | None
    estimateDispersion: bool | None
    ties: str | None
    covariance: str | None
    penaltyFactors: ArrayLike | Mapping[str, Any] | None
    penaltyFactorsByName: str | Mapping[str, Any] | None
    randomEffectVariances: str | Mapping[str, Any] | None
    lowerBounds: ArrayLike | Mapping[str, Any] | None
    lowerBoundsByName: str | Mapping[str, Any] | None
    upperBounds: ArrayLike | Mapping[str, Any] | None
    upperBoundsByName: str | Mapping[str, Any] | None
    featureGroups: ArrayLike | Mapping[str, Any] | None
    featureGroupsByName: str | Mapping[str, Any] | None
    groupOutputs: bool | None
    tvShape: ArrayLike | None
    tvWeight: float | None
    constraintMatrix: ArrayLike | Sequence[Mapping[str, Any]] | None
    constraintMatrixByName: str | Sequence[Mapping[str, Any]] | None
    constraintLower: ArrayLike | None
    constraintUpper: ArrayLike | None
    regParam: float | None
    regParams: ArrayLike | None
    numRegParams: int | None
    regParamMinRatio: float | None
    earlyStopping: bool | None
    maxNonzeros: int | None
    paramGrid: str | Mapping[str, Any] | Sequence[Mapping[Any, Any]] | None
    numFolds: int | None
    metric: str | None
    selection: str | None
    relax: bool | None
    relaxBlend: float | None
    initialModel: str | Model | None
    seed: int | None
    tol: float | None
    maxIter: int | None
    maxSeconds: float | None
    algorithm: str | None
    sampling: str | None
    screening: bool | None
    strategy: str | None
    checkpointDir: str | None


class FitParams(Declared):
    categoricalCols: Param[list[str]] = declare("categoricalCols", "STRINGS", None, "columns among the features whose values are levels, as those of text are")
    """columns among the features whose values are levels, as those of text are."""

    def getCategoricalCols(self) -> list[str]:
        """Gets categoricalCols: columns among the features whose values are levels, as those of text are."""
        return self.getOrDefault(self.categoricalCols)

    def setCategoricalCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets categoricalCols: columns among the features whose values are levels, as those of text are."""
        return self._set(categoricalCols=value[0] if len(value) == 1 else value)

    interactions: Param[list[str]] = declare("interactions", "STRINGS", None, "products of columns to add to the features, such as sex:age")
    """products of columns to add to the features, such as sex:age."""

    def getInteractions(self) -> list[str]:
        """Gets interactions: products of columns to add to the features, such as sex:age."""
        return self.getOrDefault(self.interactions)

    def setInteractions(self, *value: str | Sequence[str] | None) -> Self:
        """Sets interactions: products of columns to add to the features, such as sex:age."""
        return self._set(interactions=value[0] if len(value) == 1 else value)

    stepCols: Param[list[str]] = declare("stepCols", "STRINGS", None, "numbers or dates among the features that each get a step function, whose jumps the penalty charges")
    """numbers or dates among the features that each get a step function, whose jumps the penalty charges."""

    def getStepCols(self) -> list[str]:
        """Gets stepCols: numbers or dates among the features that each get a step function, whose jumps the penalty charges."""
        return self.getOrDefault(self.stepCols)

    def setStepCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets stepCols: numbers or dates among the features that each get a step function, whose jumps the penalty charges."""
        return self._set(stepCols=value[0] if len(value) == 1 else value)

    smoothCols: Param[list[str]] = declare("smoothCols", "STRINGS", None, "numbers or dates among the features that each get a continuous curve, whose bends the penalty charges")
    """numbers or dates among the features that each get a continuous curve, whose bends the penalty charges."""

    def getSmoothCols(self) -> list[str]:
        """Gets smoothCols: numbers or dates among the features that each get a continuous curve, whose bends the penalty charges."""
        return self.getOrDefault(self.smoothCols)

    def setSmoothCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets smoothCols: numbers or dates among the features that each get a continuous curve, whose bends the penalty charges."""
        return self._set(smoothCols=value[0] if len(value) == 1 else value)

    maxKnots: Param[int] = declare("maxKnots", "INT", 64, "the most bands or knots of a curve; a column with more distinct values has them at its quantiles")
    """the most bands or knots of a curve; a column with more distinct values has them at its quantiles."""

    def getMaxKnots(self) -> int:
        """Gets maxKnots: the most bands or knots of a curve; a column with more distinct values has them at its quantiles."""
        return self.getOrDefault(self.maxKnots)

    def setMaxKnots(self, value: int | None) -> Self:
        """Sets maxKnots: the most bands or knots of a curve; a column with more distinct values has them at its quantiles."""
        return self._set(maxKnots=value)

    increasingCols: Param[list[str]] = declare("increasingCols", "STRINGS", None, "numbers or dates among the features, with or without a curve, whose effect never falls")
    """numbers or dates among the features, with or without a curve, whose effect never falls."""

    def getIncreasingCols(self) -> list[str]:
        """Gets increasingCols: numbers or dates among the features, with or without a curve, whose effect never falls."""
        return self.getOrDefault(self.increasingCols)

    def setIncreasingCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets increasingCols: numbers or dates among the features, with or without a curve, whose effect never falls."""
        return self._set(increasingCols=value[0] if len(value) == 1 else value)

    decreasingCols: Param[list[str]] = declare("decreasingCols", "STRINGS", None, "numbers or dates among the features, with or without a curve, whose effect never rises")
    """numbers or dates among the features, with or without a curve, whose effect never rises."""

    def getDecreasingCols(self) -> list[str]:
        """Gets decreasingCols: numbers or dates among the features, with or without a curve, whose effect never rises."""
        return self.getOrDefault(self.decreasingCols)

    def setDecreasingCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets decreasingCols: numbers or dates among the features, with or without a curve, whose effect never rises."""
        return self._set(decreasingCols=value[0] if len(value) == 1 else value)

    fixedEffects: Param[list[str]] = declare("fixedEffects", "STRINGS", None, "columns whose levels each get an unpenalised coefficient")
    """columns whose levels each get an unpenalised coefficient."""

    def getFixedEffects(self) -> list[str]:
        """Gets fixedEffects: columns whose levels each get an unpenalised coefficient."""
        return self.getOrDefault(self.fixedEffects)

    def setFixedEffects(self, *value: str | Sequence[str] | None) -> Self:
        """Sets fixedEffects: columns whose levels each get an unpenalised coefficient."""
        return self._set(fixedEffects=value[0] if len(value) == 1 else value)

    randomEffects: Param[list[str]] = declare("randomEffects", "STRINGS", None, "columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry")
    """columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry."""

    def getRandomEffects(self) -> list[str]:
        """Gets randomEffects: columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry."""
        return self.getOrDefault(self.randomEffects)

    def setRandomEffects(self, *value: str | Sequence[str] | None) -> Self:
        """Sets randomEffects: columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry."""
        return self._set(randomEffects=value[0] if len(value) == 1 else value)

    groupLevels: Param[bool] = declare("groupLevels", "BOOLEAN", False, "whether the levels of each column or interaction are one group of the group Lasso")
    """whether the levels of each column or interaction are one group of the group Lasso."""

    def getGroupLevels(self) -> bool:
        """Gets groupLevels: whether the levels of each column or interaction are one group of the group Lasso."""
        return self.getOrDefault(self.groupLevels)

    def setGroupLevels(self, value: bool | None) -> Self:
        """Sets groupLevels: whether the levels of each column or interaction are one group of the group Lasso."""
        return self._set(groupLevels=value)

    labelCol: Param[str] = declare("labelCol", "STRING", "label", "the column of labels")
    """the column of labels."""

    def getLabelCol(self) -> str:
        """Gets labelCol: the column of labels."""
        return self.getOrDefault(self.labelCol)

    def setLabelCol(self, value: str | None) -> Self:
        """Sets labelCol: the column of labels."""
        return self._set(labelCol=value)

    labelCols: Param[list[str]] = declare("labelCols", "STRINGS", None, "several label columns, each fitted on its own against the one matrix")
    """several label columns, each fitted on its own against the one matrix."""

    def getLabelCols(self) -> list[str]:
        """Gets labelCols: several label columns, each fitted on its own against the one matrix."""
        return self.getOrDefault(self.labelCols)

    def setLabelCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets labelCols: several label columns, each fitted on its own against the one matrix."""
        return self._set(labelCols=value[0] if len(value) == 1 else value)

    weightCol: Param[str] = declare("weightCol", "STRING", None, "the column of row weights, which must not be negative")
    """the column of row weights, which must not be negative."""

    def getWeightCol(self) -> str:
        """Gets weightCol: the column of row weights, which must not be negative."""
        return self.getOrDefault(self.weightCol)

    def setWeightCol(self, value: str | None) -> Self:
        """Sets weightCol: the column of row weights, which must not be negative."""
        return self._set(weightCol=value)

    trialsCol: Param[str] = declare("trialsCol", "STRING", None, "for the logistic loss, the column of the number of trials, among which the label counts the successes")
    """for the logistic loss, the column of the number of trials, among which the label counts the successes."""

    def getTrialsCol(self) -> str:
        """Gets trialsCol: for the logistic loss, the column of the number of trials, among which the label counts the successes."""
        return self.getOrDefault(self.trialsCol)

    def setTrialsCol(self, value: str | None) -> Self:
        """Sets trialsCol: for the logistic loss, the column of the number of trials, among which the label counts the successes."""
        return self._set(trialsCol=value)

    clusterCol: Param[str] = declare("clusterCol", "STRING", None, "the column whose rows of one value may be correlated, for clustered standard errors")
    """the column whose rows of one value may be correlated, for clustered standard errors."""

    def getClusterCol(self) -> str:
        """Gets clusterCol: the column whose rows of one value may be correlated, for clustered standard errors."""
        return self.getOrDefault(self.clusterCol)

    def setClusterCol(self, value: str | None) -> Self:
        """Sets clusterCol: the column whose rows of one value may be correlated, for clustered standard errors."""
        return self._set(clusterCol=value)

    censorCol: Param[str] = declare("censorCol", "STRING", None, "for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set")
    """for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set."""

    def getCensorCol(self) -> str:
        """Gets censorCol: for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set."""
        return self.getOrDefault(self.censorCol)

    def setCensorCol(self, value: str | None) -> Self:
        """Sets censorCol: for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set."""
        return self._set(censorCol=value)

    startCol: Param[str] = declare("startCol", "STRING", None, "for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change")
    """for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change."""

    def getStartCol(self) -> str:
        """Gets startCol: for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change."""
        return self.getOrDefault(self.startCol)

    def setStartCol(self, value: str | None) -> Self:
        """Sets startCol: for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change."""
        return self._set(startCol=value)

    eventValue: Param[str] = declare("eventValue", "STRING", "1", "the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time")
    """the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time."""

    def getEventValue(self) -> str:
        """Gets eventValue: the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time."""
        return self.getOrDefault(self.eventValue)

    def setEventValue(self, value: str | float | bool | None) -> Self:
        """Sets eventValue: the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time."""
        return self._set(eventValue=value)

    foldCol: Param[str] = declare("foldCol", "STRING", None, "the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout")
    """the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout."""

    def getFoldCol(self) -> str:
        """Gets foldCol: the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout."""
        return self.getOrDefault(self.foldCol)

    def setFoldCol(self, value: str | None) -> Self:
        """Sets foldCol: the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout."""
        return self._set(foldCol=value)

    groupCol: Param[str] = declare("groupCol", "STRING", None, "the column whose rows of one value stay in one fold")
    """the column whose rows of one value stay in one fold."""

    def getGroupCol(self) -> str:
        """Gets groupCol: the column whose rows of one value stay in one fold."""
        return self.getOrDefault(self.groupCol)

    def setGroupCol(self, value: str | None) -> Self:
        """Sets groupCol: the column whose rows of one value stay in one fold."""
        return self._set(groupCol=value)

    loss: Param[str] = declare("loss", "STRING", "squared", "squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels")
    """squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels."""

    def getLoss(self) -> str:
        """Gets loss: squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels."""
        return self.getOrDefault(self.loss)

    def setLoss(self, value: str | None) -> Self:
        """Sets loss: squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels."""
        return self._set(loss=value)

    elasticNetParam: Param[float] = declare("elasticNetParam", "DOUBLE", 1.0, "the share of the penalty that is L1: 1 is the Lasso, 0 is ridge")
    """the share of the penalty that is L1: 1 is the Lasso, 0 is ridge."""

    def getElasticNetParam(self) -> float:
        """Gets elasticNetParam: the share of the penalty that is L1: 1 is the Lasso, 0 is ridge."""
        return self.getOrDefault(self.elasticNetParam)

    def setElasticNetParam(self, value: float | None) -> Self:
        """Sets elasticNetParam: the share of the penalty that is L1: 1 is the Lasso, 0 is ridge."""
        return self._set(elasticNetParam=value)

    fitIntercept: Param[bool] = declare("fitIntercept", "BOOLEAN", True, "whether to fit an intercept, which is never penalised")
    """whether to fit an intercept, which is never penalised."""

    def getFitIntercept(self) -> bool:
        """Gets fitIntercept: whether to fit an intercept, which is never penalised."""
        return self.getOrDefault(self.fitIntercept)

    def setFitIntercept(self, value: bool | None) -> Self:
        """Sets fitIntercept: whether to fit an intercept, which is never penalised."""
        return self._set(fitIntercept=value)

    standardization: Param[bool] = declare("standardization", "BOOLEAN", True, "whether the penalty applies to coefficients times their feature's standard deviation")
    """whether the penalty applies to coefficients times their feature's standard deviation."""

    def getStandardization(self) -> bool:
        """Gets standardization: whether the penalty applies to coefficients times their feature's standard deviation."""
        return self.getOrDefault(self.standardization)

    def setStandardization(self, value: bool | None) -> Self:
        """Sets standardization: whether the penalty applies to coefficients times their feature's standard deviation."""
        return self._set(standardization=value)

    huberDelta: Param[float] = declare("huberDelta", "DOUBLE", 1.0, "the residual at which the huber loss turns linear")
    """the residual at which the huber loss turns linear."""

    def getHuberDelta(self) -> float:
        """Gets huberDelta: the residual at which the huber loss turns linear."""
        return self.getOrDefault(self.huberDelta)

    def setHuberDelta(self, value: float | None) -> Self:
        """Sets huberDelta: the residual at which the huber loss turns linear."""
        return self._set(huberDelta=value)

    quantile: Param[float] = declare("quantile", "DOUBLE", 0.5, "the quantile of the quantile loss")
    """the quantile of the quantile loss."""

    def getQuantile(self) -> float:
        """Gets quantile: the quantile of the quantile loss."""
        return self.getOrDefault(self.quantile)

    def setQuantile(self, value: float | None) -> Self:
        """Sets quantile: the quantile of the quantile loss."""
        return self._set(quantile=value)

    variancePower: Param[float] = declare("variancePower", "DOUBLE", 1.5, "the power of the mean that the tweedie loss's variance grows with")
    """the power of the mean that the tweedie loss's variance grows with."""

    def getVariancePower(self) -> float:
        """Gets variancePower: the power of the mean that the tweedie loss's variance grows with."""
        return self.getOrDefault(self.variancePower)

    def setVariancePower(self, value: float | None) -> Self:
        """Sets variancePower: the power of the mean that the tweedie loss's variance grows with."""
        return self._set(variancePower=value)

    overdispersion: Param[float] = declare("overdispersion", "DOUBLE", 1.0, "theta of the negativeBinomial loss, whose variance is mean + theta * mean^2")
    """theta of the negativeBinomial loss, whose variance is mean + theta * mean^2."""

    def getOverdispersion(self) -> float:
        """Gets overdispersion: theta of the negativeBinomial loss, whose variance is mean + theta * mean^2."""
        return self.getOrDefault(self.overdispersion)

    def setOverdispersion(self, value: float | None) -> Self:
        """Sets overdispersion: theta of the negativeBinomial loss, whose variance is mean + theta * mean^2."""
        return self._set(overdispersion=value)

    estimateDispersion: Param[bool] = declare("estimateDispersion", "BOOLEAN", False, "whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one")
    """whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one."""

    def getEstimateDispersion(self) -> bool:
        """Gets estimateDispersion: whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one."""
        return self.getOrDefault(self.estimateDispersion)

    def setEstimateDispersion(self, value: bool | None) -> Self:
        """Sets estimateDispersion: whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one."""
        return self._set(estimateDispersion=value)

    ties: Param[str] = declare("ties", "STRING", "efron", "how the cox loss takes tied times: efron or breslow")
    """how the cox loss takes tied times: efron or breslow."""

    def getTies(self) -> str:
        """Gets ties: how the cox loss takes tied times: efron or breslow."""
        return self.getOrDefault(self.ties)

    def setTies(self, value: str | None) -> Self:
        """Sets ties: how the cox loss takes tied times: efron or breslow."""
        return self._set(ties=value)

    covariance: Param[str] = declare("covariance", "STRING", "classical", "the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once")
    """the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once."""

    def getCovariance(self) -> str:
        """Gets covariance: the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once."""
        return self.getOrDefault(self.covariance)

    def setCovariance(self, value: str | None) -> Self:
        """Sets covariance: the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once."""
        return self._set(covariance=value)

    penaltyFactors: Param[list[float]] = declare("penaltyFactors", "DOUBLES", None, "a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised")
    """a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised."""

    def getPenaltyFactors(self) -> list[float]:
        """Gets penaltyFactors: a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised."""
        return self.getOrDefault(self.penaltyFactors)

    def setPenaltyFactors(self, *value: ArrayLike | Mapping[str, Any] | None) -> Self:
        """Sets penaltyFactors: a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised."""
        return self._set(penaltyFactors=value[0] if len(value) == 1 else value)

    penaltyFactorsByName: Param[str] = declare("penaltyFactorsByName", "NAMED", None, "penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too")
    """penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too."""

    def getPenaltyFactorsByName(self) -> str:
        """Gets penaltyFactorsByName: penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too."""
        return self.getOrDefault(self.penaltyFactorsByName)

    def setPenaltyFactorsByName(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets penaltyFactorsByName: penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too."""
        return self._set(penaltyFactorsByName=value)

    randomEffectVariances: Param[str] = declare("randomEffectVariances", "NAMED", None, "the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object")
    """the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object."""

    def getRandomEffectVariances(self) -> str:
        """Gets randomEffectVariances: the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object."""
        return self.getOrDefault(self.randomEffectVariances)

    def setRandomEffectVariances(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets randomEffectVariances: the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object."""
        return self._set(randomEffectVariances=value)

    lowerBounds: Param[list[float]] = declare("lowerBounds", "DOUBLES", None, "a lower bound on each coefficient")
    """a lower bound on each coefficient."""

    def getLowerBounds(self) -> list[float]:
        """Gets lowerBounds: a lower bound on each coefficient."""
        return self.getOrDefault(self.lowerBounds)

    def setLowerBounds(self, *value: ArrayLike | Mapping[str, Any] | None) -> Self:
        """Sets lowerBounds: a lower bound on each coefficient."""
        return self._set(lowerBounds=value[0] if len(value) == 1 else value)

    lowerBoundsByName: Param[str] = declare("lowerBoundsByName", "NAMED", None, "lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too")
    """lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too."""

    def getLowerBoundsByName(self) -> str:
        """Gets lowerBoundsByName: lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too."""
        return self.getOrDefault(self.lowerBoundsByName)

    def setLowerBoundsByName(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets lowerBoundsByName: lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too."""
        return self._set(lowerBoundsByName=value)

    upperBounds: Param[list[float]] = declare("upperBounds", "DOUBLES", None, "an upper bound on each coefficient")
    """an upper bound on each coefficient."""

    def getUpperBounds(self) -> list[float]:
        """Gets upperBounds: an upper bound on each coefficient."""
        return self.getOrDefault(self.upperBounds)

    def setUpperBounds(self, *value: ArrayLike | Mapping[str, Any] | None) -> Self:
        """Sets upperBounds: an upper bound on each coefficient."""
        return self._set(upperBounds=value[0] if len(value) == 1 else value)

    upperBoundsByName: Param[str] = declare("upperBoundsByName", "NAMED", None, "upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too")
    """upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too."""

    def getUpperBoundsByName(self) -> str:
        """Gets upperBoundsByName: upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too."""
        return self.getOrDefault(self.upperBoundsByName)

    def setUpperBoundsByName(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets upperBoundsByName: upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too."""
        return self._set(upperBoundsByName=value)

    featureGroups: Param[list[int]] = declare("featureGroups", "INTS", None, "a group id for each feature; the L1 term becomes the group Lasso")
    """a group id for each feature; the L1 term becomes the group Lasso."""

    def getFeatureGroups(self) -> list[int]:
        """Gets featureGroups: a group id for each feature; the L1 term becomes the group Lasso."""
        return self.getOrDefault(self.featureGroups)

    def setFeatureGroups(self, *value: ArrayLike | Mapping[str, Any] | None) -> Self:
        """Sets featureGroups: a group id for each feature; the L1 term becomes the group Lasso."""
        return self._set(featureGroups=value[0] if len(value) == 1 else value)

    featureGroupsByName: Param[str] = declare("featureGroupsByName", "NAMED", None, "featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too")
    """featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too."""

    def getFeatureGroupsByName(self) -> str:
        """Gets featureGroupsByName: featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too."""
        return self.getOrDefault(self.featureGroupsByName)

    def setFeatureGroupsByName(self, value: str | Mapping[str, Any] | None) -> Self:
        """Sets featureGroupsByName: featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too."""
        return self._set(featureGroupsByName=value)

    groupOutputs: Param[bool] = declare("groupOutputs", "BOOLEAN", False, "whether a feature enters a multinomial model for all classes at once")
    """whether a feature enters a multinomial model for all classes at once."""

    def getGroupOutputs(self) -> bool:
        """Gets groupOutputs: whether a feature enters a multinomial model for all classes at once."""
        return self.getOrDefault(self.groupOutputs)

    def setGroupOutputs(self, value: bool | None) -> Self:
        """Sets groupOutputs: whether a feature enters a multinomial model for all classes at once."""
        return self._set(groupOutputs=value)

    tvShape: Param[list[int]] = declare("tvShape", "INTS", None, "the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso")
    """the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso."""

    def getTvShape(self) -> list[int]:
        """Gets tvShape: the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso."""
        return self.getOrDefault(self.tvShape)

    def setTvShape(self, *value: ArrayLike | None) -> Self:
        """Sets tvShape: the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso."""
        return self._set(tvShape=value[0] if len(value) == 1 else value)

    tvWeight: Param[float] = declare("tvWeight", "DOUBLE", 1.0, "the weight of the total variation within the penalty")
    """the weight of the total variation within the penalty."""

    def getTvWeight(self) -> float:
        """Gets tvWeight: the weight of the total variation within the penalty."""
        return self.getOrDefault(self.tvWeight)

    def setTvWeight(self, value: float | None) -> Self:
        """Sets tvWeight: the weight of the total variation within the penalty."""
        return self._set(tvWeight=value)

    constraintMatrix: Param[list[list[float]]] = declare("constraintMatrix", "MATRIX", None, "the rows of linear constraints on the coefficients")
    """the rows of linear constraints on the coefficients."""

    def getConstraintMatrix(self) -> list[list[float]]:
        """Gets constraintMatrix: the rows of linear constraints on the coefficients."""
        return self.getOrDefault(self.constraintMatrix)

    def setConstraintMatrix(self, *value: ArrayLike | Sequence[Mapping[str, Any]] | None) -> Self:
        """Sets constraintMatrix: the rows of linear constraints on the coefficients."""
        return self._set(constraintMatrix=value[0] if len(value) == 1 else value)

    constraintMatrixByName: Param[str] = declare("constraintMatrixByName", "NAMED_ROWS", None, "constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too")
    """constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too."""

    def getConstraintMatrixByName(self) -> str:
        """Gets constraintMatrixByName: constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too."""
        return self.getOrDefault(self.constraintMatrixByName)

    def setConstraintMatrixByName(self, value: str | Sequence[Mapping[str, Any]] | None) -> Self:
        """Sets constraintMatrixByName: constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too."""
        return self._set(constraintMatrixByName=value)

    constraintLower: Param[list[float]] = declare("constraintLower", "DOUBLES", None, "the lower limit of each linear constraint")
    """the lower limit of each linear constraint."""

    def getConstraintLower(self) -> list[float]:
        """Gets constraintLower: the lower limit of each linear constraint."""
        return self.getOrDefault(self.constraintLower)

    def setConstraintLower(self, *value: ArrayLike | None) -> Self:
        """Sets constraintLower: the lower limit of each linear constraint."""
        return self._set(constraintLower=value[0] if len(value) == 1 else value)

    constraintUpper: Param[list[float]] = declare("constraintUpper", "DOUBLES", None, "the upper limit of each linear constraint")
    """the upper limit of each linear constraint."""

    def getConstraintUpper(self) -> list[float]:
        """Gets constraintUpper: the upper limit of each linear constraint."""
        return self.getOrDefault(self.constraintUpper)

    def setConstraintUpper(self, *value: ArrayLike | None) -> Self:
        """Sets constraintUpper: the upper limit of each linear constraint."""
        return self._set(constraintUpper=value[0] if len(value) == 1 else value)

    regParam: Param[float] = declare("regParam", "DOUBLE", None, "the strength of the penalty; without it, fit chooses one by cross-validation")
    """the strength of the penalty; without it, fit chooses one by cross-validation."""

    def getRegParam(self) -> float:
        """Gets regParam: the strength of the penalty; without it, fit chooses one by cross-validation."""
        return self.getOrDefault(self.regParam)

    def setRegParam(self, value: float | None) -> Self:
        """Sets regParam: the strength of the penalty; without it, fit chooses one by cross-validation."""
        return self._set(regParam=value)

    regParams: Param[list[float]] = declare("regParams", "DOUBLES", None, "the regParams of the path, instead of the automatic grid")
    """the regParams of the path, instead of the automatic grid."""

    def getRegParams(self) -> list[float]:
        """Gets regParams: the regParams of the path, instead of the automatic grid."""
        return self.getOrDefault(self.regParams)

    def setRegParams(self, *value: ArrayLike | None) -> Self:
        """Sets regParams: the regParams of the path, instead of the automatic grid."""
        return self._set(regParams=value[0] if len(value) == 1 else value)

    numRegParams: Param[int] = declare("numRegParams", "INT", 100, "the length of the automatic grid")
    """the length of the automatic grid."""

    def getNumRegParams(self) -> int:
        """Gets numRegParams: the length of the automatic grid."""
        return self.getOrDefault(self.numRegParams)

    def setNumRegParams(self, value: int | None) -> Self:
        """Sets numRegParams: the length of the automatic grid."""
        return self._set(numRegParams=value)

    regParamMinRatio: Param[float] = declare("regParamMinRatio", "DOUBLE", None, "the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001")
    """the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001."""

    def getRegParamMinRatio(self) -> float:
        """Gets regParamMinRatio: the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001."""
        return self.getOrDefault(self.regParamMinRatio)

    def setRegParamMinRatio(self, value: float | None) -> Self:
        """Sets regParamMinRatio: the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001."""
        return self._set(regParamMinRatio=value)

    earlyStopping: Param[bool] = declare("earlyStopping", "BOOLEAN", True, "whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls")
    """whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls."""

    def getEarlyStopping(self) -> bool:
        """Gets earlyStopping: whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls."""
        return self.getOrDefault(self.earlyStopping)

    def setEarlyStopping(self, value: bool | None) -> Self:
        """Sets earlyStopping: whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls."""
        return self._set(earlyStopping=value)

    maxNonzeros: Param[int] = declare("maxNonzeros", "INT", None, "ends a path at the first point that has more nonzero coefficients")
    """ends a path at the first point that has more nonzero coefficients."""

    def getMaxNonzeros(self) -> int:
        """Gets maxNonzeros: ends a path at the first point that has more nonzero coefficients."""
        return self.getOrDefault(self.maxNonzeros)

    def setMaxNonzeros(self, value: int | None) -> Self:
        """Sets maxNonzeros: ends a path at the first point that has more nonzero coefficients."""
        return self._set(maxNonzeros=value)

    paramGrid: Param[str] = declare("paramGrid", "STRING", None, "other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects")
    """other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects."""

    def getParamGrid(self) -> str:
        """Gets paramGrid: other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects."""
        return self.getOrDefault(self.paramGrid)

    def setParamGrid(self, value: str | Mapping[str, Any] | Sequence[Mapping[Any, Any]] | None) -> Self:
        """Sets paramGrid: other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects."""
        return self._set(paramGrid=value)

    numFolds: Param[int] = declare("numFolds", "INT", 5, "the folds of cross-validation")
    """the folds of cross-validation."""

    def getNumFolds(self) -> int:
        """Gets numFolds: the folds of cross-validation."""
        return self.getOrDefault(self.numFolds)

    def setNumFolds(self, value: int | None) -> Self:
        """Sets numFolds: the folds of cross-validation."""
        return self._set(numFolds=value)

    metric: Param[str] = declare("metric", "STRING", "loss", "what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance")
    """what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance."""

    def getMetric(self) -> str:
        """Gets metric: what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance."""
        return self.getOrDefault(self.metric)

    def setMetric(self, value: str | None) -> Self:
        """Sets metric: what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance."""
        return self._set(metric=value)

    selection: Param[str] = declare("selection", "STRING", "best", "best, or oneStandardError for the largest regParam within one standard error of the best, on the same path")
    """best, or oneStandardError for the largest regParam within one standard error of the best, on the same path."""

    def getSelection(self) -> str:
        """Gets selection: best, or oneStandardError for the largest regParam within one standard error of the best, on the same path."""
        return self.getOrDefault(self.selection)

    def setSelection(self, value: str | None) -> Self:
        """Sets selection: best, or oneStandardError for the largest regParam within one standard error of the best, on the same path."""
        return self._set(selection=value)

    relax: Param[bool] = declare("relax", "BOOLEAN", False, "whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits")
    """whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits."""

    def getRelax(self) -> bool:
        """Gets relax: whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits."""
        return self.getOrDefault(self.relax)

    def setRelax(self, value: bool | None) -> Self:
        """Sets relax: whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits."""
        return self._set(relax=value)

    relaxBlend: Param[float] = declare("relaxBlend", "DOUBLE", 1.0, "the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set")
    """the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set."""

    def getRelaxBlend(self) -> float:
        """Gets relaxBlend: the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set."""
        return self.getOrDefault(self.relaxBlend)

    def setRelaxBlend(self, value: float | None) -> Self:
        """Sets relaxBlend: the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set."""
        return self._set(relaxBlend=value)

    initialModel: Param[str] = declare("initialModel", "STRING", None, "an earlier model, or its folder, that the given regParams start from; features are matched by name")
    """an earlier model, or its folder, that the given regParams start from; features are matched by name."""

    def getInitialModel(self) -> str:
        """Gets initialModel: an earlier model, or its folder, that the given regParams start from; features are matched by name."""
        return self.getOrDefault(self.initialModel)

    def setInitialModel(self, value: str | Model | None) -> Self:
        """Sets initialModel: an earlier model, or its folder, that the given regParams start from; features are matched by name."""
        return self._set(initialModel=value)

    seed: Param[int] = declare("seed", "LONG", 0, "the seed of the folds and of the sampling")
    """the seed of the folds and of the sampling."""

    def getSeed(self) -> int:
        """Gets seed: the seed of the folds and of the sampling."""
        return self.getOrDefault(self.seed)

    def setSeed(self, value: int | None) -> Self:
        """Sets seed: the seed of the folds and of the sampling."""
        return self._set(seed=value)

    tol: Param[float] = declare("tol", "DOUBLE", 1.0E-6, "the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem)")
    """the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem)."""

    def getTol(self) -> float:
        """Gets tol: the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem)."""
        return self.getOrDefault(self.tol)

    def setTol(self, value: float | None) -> Self:
        """Sets tol: the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem)."""
        return self._set(tol=value)

    maxIter: Param[int] = declare("maxIter", "INT", 1000000, "the most epochs of one solve; the default is lifted when maxSeconds is set")
    """the most epochs of one solve; the default is lifted when maxSeconds is set."""

    def getMaxIter(self) -> int:
        """Gets maxIter: the most epochs of one solve; the default is lifted when maxSeconds is set."""
        return self.getOrDefault(self.maxIter)

    def setMaxIter(self, value: int | None) -> Self:
        """Sets maxIter: the most epochs of one solve; the default is lifted when maxSeconds is set."""
        return self._set(maxIter=value)

    maxSeconds: Param[float] = declare("maxSeconds", "DOUBLE", None, "the most seconds of one solve")
    """the most seconds of one solve."""

    def getMaxSeconds(self) -> float:
        """Gets maxSeconds: the most seconds of one solve."""
        return self.getOrDefault(self.maxSeconds)

    def setMaxSeconds(self, value: float | None) -> Self:
        """Sets maxSeconds: the most seconds of one solve."""
        return self._set(maxSeconds=value)

    algorithm: Param[str] = declare("algorithm", "STRING", "auto", "auto, or the paper's pd-cd or smart-cd")
    """auto, or the paper's pd-cd or smart-cd."""

    def getAlgorithm(self) -> str:
        """Gets algorithm: auto, or the paper's pd-cd or smart-cd."""
        return self.getOrDefault(self.algorithm)

    def setAlgorithm(self, value: str | None) -> Self:
        """Sets algorithm: auto, or the paper's pd-cd or smart-cd."""
        return self._set(algorithm=value)

    sampling: Param[str] = declare("sampling", "STRING", "auto", "the order of coordinates: auto, uniform, kink-half, cyclic or shuffled")
    """the order of coordinates: auto, uniform, kink-half, cyclic or shuffled."""

    def getSampling(self) -> str:
        """Gets sampling: the order of coordinates: auto, uniform, kink-half, cyclic or shuffled."""
        return self.getOrDefault(self.sampling)

    def setSampling(self, value: str | None) -> Self:
        """Sets sampling: the order of coordinates: auto, uniform, kink-half, cyclic or shuffled."""
        return self._set(sampling=value)

    screening: Param[bool] = declare("screening", "BOOLEAN", True, "whether to set variables aside, by working sets or Gap Safe screening")
    """whether to set variables aside, by working sets or Gap Safe screening."""

    def getScreening(self) -> bool:
        """Gets screening: whether to set variables aside, by working sets or Gap Safe screening."""
        return self.getOrDefault(self.screening)

    def setScreening(self, value: bool | None) -> Self:
        """Sets screening: whether to set variables aside, by working sets or Gap Safe screening."""
        return self._set(screening=value)

    strategy: Param[str] = declare("strategy", "STRING", "auto", "how the data is held: auto, broadcast, rows or columns")
    """how the data is held: auto, broadcast, rows or columns."""

    def getStrategy(self) -> str:
        """Gets strategy: how the data is held: auto, broadcast, rows or columns."""
        return self.getOrDefault(self.strategy)

    def setStrategy(self, value: str | None) -> Self:
        """Sets strategy: how the data is held: auto, broadcast, rows or columns."""
        return self._set(strategy=value)

    checkpointDir: Param[str] = declare("checkpointDir", "STRING", None, "a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again")
    """a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again."""

    def getCheckpointDir(self) -> str:
        """Gets checkpointDir: a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again."""
        return self.getOrDefault(self.checkpointDir)

    def setCheckpointDir(self, value: str | None) -> Self:
        """Sets checkpointDir: a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again."""
        return self._set(checkpointDir=value)


class KeyArguments(TypedDict, total=False):
    keyCols: Sequence[str] | None


class KeyParams(Declared):
    keyCols: Param[list[str]] = declare("keyCols", "STRINGS", None, "columns whose values each get a model or path of their own")
    """columns whose values each get a model or path of their own."""

    def getKeyCols(self) -> list[str]:
        """Gets keyCols: columns whose values each get a model or path of their own."""
        return self.getOrDefault(self.keyCols)

    def setKeyCols(self, *value: str | Sequence[str] | None) -> Self:
        """Sets keyCols: columns whose values each get a model or path of their own."""
        return self._set(keyCols=value[0] if len(value) == 1 else value)


class ClassArguments(TypedDict, total=False):
    probabilityCol: str | None
    rawPredictionCol: str | None
    thresholds: ArrayLike | None


class ClassParams(Declared):
    probabilityCol: Param[str] = declare("probabilityCol", "STRING", "probability", "the output column of class probabilities")
    """the output column of class probabilities."""

    def getProbabilityCol(self) -> str:
        """Gets probabilityCol: the output column of class probabilities."""
        return self.getOrDefault(self.probabilityCol)

    def setProbabilityCol(self, value: str | None) -> Self:
        """Sets probabilityCol: the output column of class probabilities."""
        return self._set(probabilityCol=value)

    rawPredictionCol: Param[str] = declare("rawPredictionCol", "STRING", "rawPrediction", "the output column of raw class scores")
    """the output column of raw class scores."""

    def getRawPredictionCol(self) -> str:
        """Gets rawPredictionCol: the output column of raw class scores."""
        return self.getOrDefault(self.rawPredictionCol)

    def setRawPredictionCol(self, value: str | None) -> Self:
        """Sets rawPredictionCol: the output column of raw class scores."""
        return self._set(rawPredictionCol=value)

    thresholds: Param[list[float]] = declare("thresholds", "DOUBLES", None, "one for each class; the class with the largest probability over its threshold is predicted")
    """one for each class; the class with the largest probability over its threshold is predicted."""

    def getThresholds(self) -> list[float]:
        """Gets thresholds: one for each class; the class with the largest probability over its threshold is predicted."""
        return self.getOrDefault(self.thresholds)

    def setThresholds(self, *value: ArrayLike | None) -> Self:
        """Sets thresholds: one for each class; the class with the largest probability over its threshold is predicted."""
        return self._set(thresholds=value[0] if len(value) == 1 else value)
