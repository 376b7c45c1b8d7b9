package ordinate.bench;

import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.LinearRegression;

/**
 * One fit that the harness asks of {@link BesideMllib}. MLlib's regParam means the same as ours but for a factor near 1.
 *
 * @param name the key of its figures
 * @param shape with the source, as {@link TallTables#read} takes them
 * @param model lasso, poisson, l1, l2, classes, svc, or sweep for our default cross-validated path
 * @param untimedRuns how often ours is fitted before it is timed
 */
record TallFit(
        String name, String shape, String source, String model, Rule rule, int untimedRuns, boolean watchesHeap) {

    /** Whether MLlib runs too, and whether our fit is stopped. */
    enum Rule {
        ALONE,
        BOTH_FINISH,
        /** For a hinge loss that is too hard for the default tol: the objectives show how far each side came. */
        WE_GET_MLLIBS_TIME
    }

    Planner.Goal goal() {
        return model.equals("sweep") ? Planner.Goal.SWEEP : Planner.Goal.MODEL;
    }

    OrdinateEstimator<?> ours() {
        OrdinateEstimator<?> estimator;
        if (shape.equals("motor")) {
            estimator = new OrdinateRegressor().setLoss("poisson").setOffsetCol("offset");
        } else if (model.equals("lasso")) {
            estimator = new OrdinateRegressor();
        } else {
            estimator = new OrdinateClassifier().setLabelCol(classColumn());
        }
        if (model.equals("svc")) {
            estimator.setLoss("hinge");
        }
        if (!model.equals("sweep")) {
            estimator.setRegParam(regParam()).setElasticNetParam(mix()).setStandardization(standardizes());
        }
        return estimator;
    }

    Estimator<?> theirs() {
        return switch (model) {
            case "lasso" ->
                new LinearRegression()
                        .setRegParam(regParam())
                        .setElasticNetParam(mix())
                        .setStandardization(standardizes());
            case "poisson" ->
                new GeneralizedLinearRegression()
                        .setFamily("poisson")
                        .setOffsetCol("offset")
                        .setRegParam(regParam());
            case "l1", "l2", "classes" ->
                new LogisticRegression()
                        .setLabelCol(classColumn())
                        .setRegParam(regParam())
                        .setElasticNetParam(mix())
                        .setStandardization(standardizes());
            case "svc" ->
                new LinearSVC()
                        .setLabelCol(classColumn())
                        .setRegParam(regParam())
                        .setStandardization(standardizes());
            default -> throw new IllegalArgumentException(model);
        };
    }

    private boolean standardizes() {
        return !shape.equals("clicks");
    }

    private double regParam() {
        return standardizes() ? 1e-3 : 1e-5;
    }

    private double mix() {
        return model.equals("l1") || model.equals("lasso") ? 1 : 0;
    }

    private String classColumn() {
        return model.equals("classes") ? "kind" : "binary";
    }
}
