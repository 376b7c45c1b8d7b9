package ordinate.bench;

import static org.apache.spark.sql.functions.sum;

import java.util.Arrays;
import java.util.List;
import ordinate.ml.OrdinateClassificationModel;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * {@code transform} of a cached tall table beside MLlib's, with every output column computed. MLlib's models get our
 * coefficients as dense arrays, the form that it scores fastest. Arguments: the shape, and the rows.
 */
public final class Transforms {
    /** The models are ridge fits of this many rows. */
    private static final int TRAINING_ROWS = 20_000;

    private static final int RUNS = 3;

    private final Figures figures = new Figures();
    private final Dataset<Row> data;

    private Transforms(Dataset<Row> data) {
        this.data = data;
    }

    public static void main(String[] args) throws Exception {
        SparkSession spark = Figures.session();
        Transforms bench = new Transforms(TallTables.of(spark, args[0], Long.parseLong(args[1]))
                .select("features")
                .cache());
        Dataset<Row> sample = TallTables.of(spark, args[0], TRAINING_ROWS);
        OrdinateRegressionModel linear =
                new OrdinateRegressor().setRegParam(1).setElasticNetParam(0).fit(sample);
        bench.race(
                "regression",
                linear,
                new LinearRegressionModel("mllib", linear.coefficients().toDense(), linear.intercept()));
        for (String label : List.of("binary", "kind")) {
            OrdinateClassificationModel ours = new OrdinateClassifier()
                    .setLabelCol(label)
                    .setRegParam(1)
                    .setElasticNetParam(0)
                    .fit(sample);
            int classes = ours.numClasses();
            bench.race(
                    classes + " classes",
                    ours,
                    new LogisticRegressionModel(
                            "mllib",
                            classes == 2
                                    ? ours.coefficientMatrix().toDenseRowMajor()
                                    : ours.coefficientMatrix().toDenseColMajor(),
                            ours.interceptVector(),
                            classes,
                            classes > 2));
        }
        bench.figures.print();
        spark.stop();
    }

    /** The median seconds of each, from runs in turns after one that compares their predictions. */
    private void race(String name, Transformer ours, Transformer theirs) {
        if (Math.abs(total(ours) / total(theirs) - 1) > 1e-9) {
            throw new IllegalStateException("the predictions of " + name + " differ");
        }
        double[][] seconds = new double[2][RUNS];
        for (int run = 0; run < RUNS; run++) {
            seconds[0][run] = seconds(ours);
            seconds[1][run] = seconds(theirs);
        }
        figures.put(
                name,
                Arrays.stream(seconds)
                        .map(own -> Arrays.stream(own).sorted().toArray()[RUNS / 2])
                        .toList());
    }

    private double total(Transformer model) {
        return model.transform(data).agg(sum("prediction")).head().getDouble(0);
    }

    private double seconds(Transformer model) {
        return Figures.seconds(() -> model.transform(data)
                .drop("features")
                .write()
                .format("noop")
                .mode("overwrite")
                .save());
    }
}
