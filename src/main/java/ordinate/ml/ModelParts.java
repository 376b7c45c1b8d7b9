package ordinate.ml;

import java.util.List;
import java.util.stream.Stream;
import ordinate.ml.param.Values;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Internal: what a model is made of, apart from its Params.
 *
 * @param type the simple name of its class
 * @param tables its rows of the path table, its scores, and its tables of coefficients and effects if they have been computed
 */
public record ModelParts(String type, String uid, List<Dataset<Row>> tables) {
    public static ModelParts of(Model<?> model) {
        List<Dataset<Row>> own = model instanceof KeyedModel keyed
                ? List.of(keyed.models(), keyed.scores())
                : List.of(((OrdinateModel) model).table(), ((OrdinateModel) model).scores());
        return new ModelParts(
                model.getClass().getSimpleName(),
                model.uid(),
                Stream.concat(own.stream(), provenance(model).kept().stream()).toList());
    }

    /** The model, with the defaults of its Params. */
    public Model<?> model() {
        Model<?> model;
        if (type.equals(KeyedModel.class.getSimpleName())) {
            model = new KeyedModel(uid, tables.get(0), tables.get(1), new Provenance());
        } else {
            Trained trained = new Trained(
                    tables.get(0).head(), tables.get(1).schema(), tables.get(1).collectAsList());
            model = type.equals(OrdinateRegressionModel.class.getSimpleName())
                    ? new OrdinateRegressionModel(uid, trained)
                    : new OrdinateClassificationModel(uid, trained);
        }
        tables.stream().skip(2).forEach(provenance(model)::keep);
        return model;
    }

    /** Tells a model that was put together again what it was fitted by and on, unless it knows. */
    public static void remind(Model<?> model, Params estimator, Dataset<?> data) {
        provenance(model).fittedOn(data, Values.of(Fitting.estimatorOf(estimator)));
    }

    private static Provenance provenance(Model<?> model) {
        return model instanceof KeyedModel keyed
                ? keyed.provenance()
                : model instanceof OrdinateRegressionModel regression
                        ? regression.provenance()
                        : ((OrdinateClassificationModel) model).provenance();
    }
}
