package ordinate.ml.score;

import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.SurvivalScorer;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Columns;
import ordinate.spark.result.Baselines;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF4;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The {@code survival} output of a DataFrame. */
public final class SurvivalColumn {
    static final DataType TYPE = DataTypes.createArrayType(DataTypes.DoubleType, false);

    private final SurvivalScorer survival;
    private final Column strata;
    private final boolean isTime;

    /** Refuses models without a baseline hazard, and an input that lacks their strata. */
    SurvivalColumn(StructType input, Values values, StructType models) {
        SurvivalScorer found = scorer(values, models);
        if (found == null) {
            throw SurvivalScorer.noBaseline().at(Settings.SURVIVAL_TIMES.name());
        }
        survival = found;
        Variable variable = survival.strata();
        if (variable == null) {
            strata = functions.lit(null);
            isTime = false;
        } else {
            StructField field = Columns.find(input, variable.name(), "strata");
            strata = CellColumns.of(field, variable, "strata");
            isTime = CellColumns.isTime(field);
        }
    }

    /** That of a model with these Params and rows of this schema; null if they have no baseline hazard. */
    public static @Nullable SurvivalScorer scorer(Values values, StructType models) {
        if (!Baselines.areIn(models)) {
            return null;
        }
        Variable fitted = Baselines.strata(models);
        String name = values.text(Settings.STRATA_COL);
        return new SurvivalScorer(
                values.numbers(Settings.SURVIVAL_TIMES),
                fitted == null || name.isEmpty()
                        ? fitted
                        : Variable.ofLevels(name, fitted.levels())
                                .withFormat(fitted.ownFormat().orElse(null)),
                values.choice(Settings.UNSEEN_LEVELS, UnseenLevels.class));
    }

    /** @param model the column that {@code lookup} reads */
    Column of(FrameScorer scorer, Column model, Scoring.Lookup lookup, SparkSession spark) {
        PerExecutor<FrameScorer> sharedScorer = new PerExecutor<>(spark, scorer);
        PerExecutor<SurvivalScorer> shared = new PerExecutor<>(spark, survival);
        boolean holdsTimes = isTime;
        UDF4<Object, Row, Row, Object, double @Nullable []> function = (features, offsets, own, stratum) -> {
            Predictor predictor = lookup.find(own);
            double[] scores = predictor == null ? null : sharedScorer.get().scores(predictor, features, offsets);
            return predictor == null || scores == null
                    ? null
                    : shared.get().chances(predictor, scores[0], CellColumns.cell(stratum, holdsTimes));
        };
        return functions.udf(function, TYPE).apply(scorer.features(), scorer.offsets(), model, strata);
    }
}
