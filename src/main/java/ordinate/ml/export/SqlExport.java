package ordinate.ml.export;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.model.loss.BaselineHazard;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.Fits;
import ordinate.scoring.model.Keys;
import ordinate.scoring.model.ModelWriter;
import ordinate.scoring.model.Predictor;
import ordinate.scoring.model.ScoringModel;
import ordinate.scoring.model.SurvivalScorer;

/** A model's outputs as expressions of Spark SQL over the columns that {@code transform} reads. */
final class SqlExport {
    private static final List<String> OUTPUTS =
            List.of("prediction", "probability", "rawPrediction", SurvivalScorer.OUTPUT);

    private final ScoringModel model;
    private final List<Predictor> fits;
    private final Keys keys;
    private final double[] thresholds;

    SqlExport(ScoringModel model) {
        this.model = model;
        fits = model.fits().predictors();
        keys = model.fits().keys();
        thresholds = model.thresholds();
        if (fits.isEmpty()) {
            throw Fits.none();
        }
        model.inputs().checkWidth(fits.get(0).width());
        fits.forEach(fit -> fit.checkThresholds(thresholds));
    }

    String of(String output) {
        if (!OUTPUTS.contains(output)) {
            throw InputException.unknown("output", output, OUTPUTS);
        }
        if (output.equals(SurvivalScorer.OUTPUT)) {
            return of(output, IntStream.range(0, fits.size()).boxed().toList());
        }
        // Keys whose fits turn scores into predictions alike share one expression, which is null for the other keys.
        Map<List<Object>, List<Integer>> alike = IntStream.range(0, fits.size())
                .filter(fit -> gives(fits.get(fit), output))
                .boxed()
                .collect(Collectors.groupingBy(
                        fit -> List.of(
                                ModelWriter.link(fits.get(fit).loss()),
                                fits.get(fit).classes()),
                        LinkedHashMap::new,
                        Collectors.toList()));
        if (alike.isEmpty()) {
            throw new InputException("the " + fits.get(0).loss().name() + " loss gives no "
                    + (output.equals("probability") ? "probabilities" : output));
        }
        return Sql.first(alike.values().stream().map(own -> of(output, own)).toList());
    }

    private static boolean gives(Predictor fit, String output) {
        return output.equals("prediction")
                || (output.equals("probability")
                        ? fit.loss().hasProbabilities()
                        : fit.loss().classifies());
    }

    private String of(String output, List<Integer> own) {
        SqlScore score =
                new SqlScore(model.inputs(), own.stream().map(fits::get).toList());
        String value = score.checked(of(output, fits.get(own.get(0)), score));
        return keys.columns().isEmpty()
                ? value
                : Sql.let(SqlScore.FIT, fitNumber(own), Sql.onlyIf(SqlScore.FIT + " IS NOT NULL", value));
    }

    /** The place of a row's fit among some, from 1; null if it is none of them. */
    private String fitNumber(List<Integer> own) {
        Map<String, String> numbers = new LinkedHashMap<>();
        own.forEach(fit -> numbers.put(
                Sql.array(keys.slots(fit).stream().map(String::valueOf)), String.valueOf(numbers.size() + 1)));
        return Sql.lookUp(
                Sql.map(numbers),
                Sql.array(IntStream.range(0, keys.columns().size()).mapToObj(this::keySlot)));
    }

    /** {@link Keys#find} for one column. */
    private String keySlot(int k) {
        String name = keys.columns().get(k);
        SqlColumn column = SqlColumn.named(name);
        SqlLevels levels = new SqlLevels(keys.values(k), column, column.trimmed());
        String isBlank =
                "IF(" + column.isText() + ", " + Sql.bytes(column.trimmed()) + " = X'', " + column.text() + " = 'NaN')";
        List<String> attempts =
                new ArrayList<>(levels.exactSlot(Sql.onlyIf(column.isText(), column.text()), level -> false));
        attempts.add(levels.slot());
        attempts.add("IF(" + column.sql() + " IS NULL OR " + isBlank + ", " + Keys.NULL + ", " + Levels.UNSEEN + ")");
        return "CASE " + column.typeCheck(name, keys.values(k).index().kinds()) + " ELSE " + Sql.first(attempts)
                + " END";
    }

    private String of(String output, Predictor fit, SqlScore score) {
        if (output.equals(SurvivalScorer.OUTPUT)) {
            return survival(score);
        }
        if (!fit.loss().classifies()) {
            return (fit.loss().hasLogLink() ? "exp" : "") + score.of(0);
        }
        return switch (output) {
            case "probability" -> ofRaw(fit, score, probabilities(fit));
            case "rawPrediction" -> ofRaw(fit, score, "raw");
            default -> label(fit, score);
        };
    }

    /** {@link SurvivalScorer#chances}. */
    private String survival(SqlScore score) {
        SurvivalScorer survival = model.survival();
        if (survival == null) {
            throw SurvivalScorer.noBaseline();
        }
        double[] times = survival.withOwnTimes().times();
        String curves = score.ofFit(fit -> logHazards(fits.get(fit).baseline(), times));
        Function<String, String> chances = slot -> Sql.let(
                "ordinate_score",
                score.of(0),
                Sql.onlyIf(
                        "ordinate_score IS NOT NULL",
                        "transform(" + Sql.lookUp(curves, slot) + ", h -> exp(-exp(h + ordinate_score)))"));
        Variable strata = survival.strata();
        if (strata == null) {
            return chances.apply("0");
        }
        SqlCell cell = new SqlCell(strata, strata.name(), model.inputs().missing());
        return "CASE " + cell.typeCheck()
                + (survival.unseenLevels() == UnseenLevels.ERROR ? " " + cell.levelCheck() : "") + " ELSE "
                + chances.apply("CAST(" + cell.slot() + " AS INT)") + " END";
    }

    /** A map from each stratum to its values at the times. */
    private static String logHazards(BaselineHazard baseline, double[] times) {
        Map<String, String> byStratum = new LinkedHashMap<>();
        baseline.curves()
                .forEach(curve -> byStratum.put(
                        String.valueOf(curve.stratum()),
                        Sql.array(DoubleStream.of(times).map(curve::logHazard).mapToObj(Sql::literal))));
        return Sql.map(byStratum);
    }

    private String label(Predictor fit, SqlScore score) {
        List<String> classes = fit.classes().stream().map(Sql::literal).toList();
        if (thresholds.length == 0 && fit.outputs() == 1) {
            // In ANSI mode Spark takes an element of a constant array for never null, and then fails on a null index.
            return Sql.lookUp(
                    Sql.map(new TreeMap<>(Map.of("false", classes.get(0), "true", classes.get(1)))),
                    score.of(0) + " > 0D");
        }
        String merits = thresholds.length == 0
                ? "raw"
                : Sql.let(
                        "p",
                        probabilities(fit),
                        Sql.array(IntStream.range(0, thresholds.length)
                                .mapToObj(k -> thresholds[k] == 0
                                        ? Sql.literal(Double.POSITIVE_INFINITY)
                                        : "p[" + k + "] / " + Sql.literal(thresholds[k]))));
        return ofRaw(
                fit,
                score,
                Sql.let(
                        "merits",
                        merits,
                        Sql.array(classes.stream()) + "[CAST(array_position(merits, array_max(merits)) AS INT) - 1]"));
    }

    private static String probabilities(Predictor fit) {
        return fit.loss().scoresEachClass()
                ? Sql.let(
                        "shares",
                        "transform(raw, s -> exp(s - array_max(raw)))",
                        "transform(shares, s -> s / aggregate(shares, 0D, (total, share) -> total + share))")
                : "transform(raw, s -> 1 / (1 + exp(-s)))";
    }

    /** A function of {@code raw}, the array of each class's score; null for a row that has none. */
    private static String ofRaw(Predictor fit, SqlScore score, String body) {
        String raw = fit.outputs() == 1
                ? Sql.let("s", score.of(0), "array(-s, s)")
                : Sql.array(IntStream.range(0, fit.outputs()).mapToObj(score::of));
        return Sql.let("raw", raw, "IF(exists(raw, s -> s IS NULL), NULL, " + body + ")");
    }
}
