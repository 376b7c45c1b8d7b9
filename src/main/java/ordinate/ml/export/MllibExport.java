package ordinate.ml.export;

import java.util.List;
import ordinate.InputException;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.model.Predictor;
import ordinate.spark.read.Classes;
import org.apache.spark.ml.PredictionModel;
import org.apache.spark.ml.classification.ClassificationModel;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.Identifiable;

/**
 * MLlib's model that predicts as ours does.
 *
 * @param values our model's, which name the columns
 */
public record MllibExport(Predictor predictor, Encoding fitted, Values values) {
    private static final List<Setting> CARRIED = List.of(
            Settings.FEATURES_COL,
            Settings.LABEL_COL,
            Settings.OFFSET_COL,
            Settings.PREDICTION_COL,
            Settings.RAW_PREDICTION_COL,
            Settings.PROBABILITY_COL,
            Settings.THRESHOLDS);

    public MllibExport {
        if (!fitted.of(values.names(Settings.FEATURE_COLS)).isIdentity()) {
            throw unable("encode levels, curves, interactions or missing values");
        }
        if (!values.text(Settings.EXPOSURE_COL).isEmpty()) {
            throw unable("take an exposureCol");
        }
    }

    private static InputException unable(String what) {
        return new InputException("MLlib's model cannot " + what + ", as this one does; use toSql() or export()");
    }

    private boolean hasOffset() {
        return !values.text(Settings.OFFSET_COL).isEmpty();
    }

    public RegressionModel<Vector, ?> regression(Vector coefficients, double intercept) {
        if (!predictor.loss().hasLogLink() && !hasOffset()) {
            return configured(new LinearRegressionModel(Identifiable.randomUID("linReg"), coefficients, intercept));
        }
        // Only the link decides a prediction. The default family takes both links, and clips no mean.
        var model = new GeneralizedLinearRegressionModel(Identifiable.randomUID("glm"), coefficients, intercept);
        model.set(model.link(), predictor.loss().hasLogLink() ? "log" : "identity");
        return configured(model);
    }

    /**
     * A logistic regression if the loss has probabilities, and else a linear SVC.
     *
     * @param coefficients a row for each score
     */
    public ClassificationModel<Vector, ?> classifier(Matrix coefficients, Vector intercepts) {
        if (hasOffset()) {
            throw unable("add an offset to a classifier's score");
        }
        Classes classes = new Classes(predictor.classes());
        if (!classes.areIndices() && !classes.values().equals(List.of(false, true))) {
            throw new InputException("MLlib's model would predict 0, 1, … in place of the labels " + classes.list()
                    + "; fit on the labels' indices, or use toSql() or export()");
        }
        predictor.checkThresholds(values.numbers(Settings.THRESHOLDS));
        if (predictor.loss().hasProbabilities()) {
            return configured(new LogisticRegressionModel(
                    Identifiable.randomUID("logreg"),
                    coefficients,
                    intercepts,
                    predictor.classes().size(),
                    predictor.loss().scoresEachClass()));
        }
        return configured(new LinearSVCModel(
                Identifiable.randomUID("linearsvc"), coefficients.rowIter().next(), intercepts.apply(0)));
    }

    private <M extends PredictionModel<Vector, ?>> M configured(M model) {
        for (Setting setting : CARRIED) {
            Object value = values.given().get(setting);
            if (value != null && model.hasParam(setting.name())) {
                setting.setIn(model, value);
            }
        }
        return model;
    }
}
