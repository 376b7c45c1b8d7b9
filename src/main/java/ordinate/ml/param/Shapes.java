package ordinate.ml.param;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Monotone;
import ordinate.model.spec.Penalty;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.read.Columns;

/**
 * States a model's curves and its increasing and decreasing columns to the solver. Parameters speak of features, which for a curve are its
 * values. The model that this returns speaks of the variables of each {@link Curve}.
 */
public final class Shapes {
    private final Encoding encoding;
    private final List<ModelTerm> terms;
    private final Curves curves;

    /** By variable: 1 if it is increasing, and −1 if it is decreasing. */
    private final Map<Integer, Integer> signs = new HashMap<>();

    /** @param fitted the encoding of the training data */
    public Shapes(Values values, Encoding fitted) {
        encoding = fitted.of(values.names(Settings.FEATURE_COLS));
        terms = encoding.terms().list();
        curves = encoding.terms().curves();
        values.names(Settings.INCREASING_COLS).forEach(name -> direct(name, 1));
        values.names(Settings.DECREASING_COLS).forEach(name -> direct(name, -1));
    }

    private static String parameter(int sign) {
        return (sign > 0 ? Settings.INCREASING_COLS : Settings.DECREASING_COLS).name();
    }

    private void direct(String name, int sign) {
        if (encoding.isNone()) {
            throw new InputException(
                    parameter(sign) + " needs plain columns in featureCols; bound the entries of a vector with "
                            + (sign > 0 ? Settings.LOWER_BOUNDS : Settings.UPPER_BOUNDS).name());
        }
        List<String> names = encoding.variables().stream().map(Variable::name).toList();
        int variable = names.indexOf(Columns.feature(names, name, parameter(sign)));
        if (encoding.variables().get(variable).hasLevels()) {
            throw new InputException(
                    parameter(sign) + " has " + Text.quote(name) + ", which holds levels, and they have no order");
        }
        if (signs.computeIfAbsent(variable, unseen -> sign) != sign) {
            throw new InputException(
                    "the column " + Text.quote(name) + " is in both increasingCols and decreasingCols");
        }
    }

    public ModelSpec apply(ModelSpec given) {
        if (curves.isEmpty() && signs.isEmpty()) {
            return given;
        }
        given.check(encoding.width(), 0);
        if (!curves.isEmpty() && given.penalty().hasTv()) {
            throw new InputException(
                    "tvShape lays the features on one grid, which has no meaning with stepCols or smoothCols");
        }
        curves.list().forEach(curve -> check(given, curve));
        return given.with(penalty(given.penalty())).with(constraints(given.constraints()));
    }

    /** The penalty is on differences of a curve's values, and only such differences have a meaning. */
    private void check(ModelSpec spec, Curve curve) {
        Penalty penalty = spec.penalty();
        for (int j = curve.first(); j < curve.end(); j++) {
            String fault = Double.isFinite(spec.constraints().lower(j))
                            || Double.isFinite(spec.constraints().upper(j))
                    ? "lowerBounds and upperBounds cannot bound it; use increasingCols, decreasingCols or constraintMatrix"
                    : penalty.factor(j) != penalty.factor(curve.first())
                            ? "penaltyFactors must be the same for all of it"
                            : "";
            if (!fault.isEmpty()) {
                throw new InputException("the feature "
                        + Text.quote(encoding.featureNames().get(j)) + " is a value of a curve, so " + fault);
            }
        }
    }

    /** The slope of a smooth curve that all rows share is free. Neither it nor the middle value, which is held at 0, counts in a group. */
    private Penalty penalty(Penalty given) {
        int[] slopes = curves.list().stream()
                .filter(curve -> curve.isSmooth() && !curve.hasLevel() && curve.size() > 1)
                .mapToInt(curve -> curve.first() + curve.middle() + 1)
                .toArray();
        if (slopes.length == 0 && !given.hasGroups()) {
            return given;
        }
        double[] factors =
                IntStream.range(0, encoding.width()).mapToDouble(given::factor).toArray();
        IntStream.of(slopes).forEach(slope -> factors[slope] = 0);
        IntStream middles = curves.list().stream()
                .filter(curve -> !curve.hasLevel())
                .mapToInt(curve -> curve.first() + curve.middle());
        int[] groups = given.hasGroups()
                ? withOwnGroups(given.featureGroups(), IntStream.concat(IntStream.of(slopes), middles))
                : given.featureGroups();
        return given.with(
                new Penalty.ElasticNet(given.net().terms(), given.mix(), factors, groups, given.groupOutputs()));
    }

    private static int[] withOwnGroups(int[] given, IntStream features) {
        int[] groups = given.clone();
        int[] taken = IntStream.of(given).sorted().toArray();
        int spare = 0;
        for (int feature : features.toArray()) {
            while (Arrays.binarySearch(taken, spare) >= 0) {
                spare++;
            }
            groups[feature] = spare++;
        }
        return groups;
    }

    private Constraints constraints(Constraints given) {
        int bounded = signs.isEmpty() ? 0 : encoding.width();
        double[] lower = IntStream.range(0, bounded).mapToDouble(given::lower).toArray();
        double[] upper = IntStream.range(0, bounded).mapToDouble(given::upper).toArray();
        List<Monotone> monotone = new ArrayList<>();
        for (int e = 0; e < terms.size(); e++) {
            int sign = sign(e);
            for (int j = terms.get(e).from(); sign != 0 && j < terms.get(e).to(); j++) {
                Curve curve = curves.contains(j) ? curves.list().get(curves.placeOf(j)) : null;
                if (curve != null && curve.isSmooth() && curve.size() > 2 && j == curve.first()) {
                    monotone.add(new Monotone(curve, sign));
                }
                if (curve == null ? isNumber(e, j) : isRise(curve, j - curve.first())) {
                    lower[j] = Math.max(lower[j], sign > 0 ? 0 : -INFINITY);
                    upper[j] = Math.min(upper[j], sign < 0 ? 0 : INFINITY);
                    if (lower[j] > upper[j]) {
                        throw new InputException(parameter(sign) + " contradicts the bounds of "
                                + Text.quote(encoding.featureNames().get(j)));
                    }
                }
            }
        }
        return new Constraints(
                signs.isEmpty() ? given.lowerBounds() : lower,
                signs.isEmpty() ? given.upperBounds() : upper,
                Arrays.stream(given.matrix())
                        .map(row -> curves.apply(Curve::toDerivatives, row.clone(), 1))
                        .toArray(double[][]::new),
                given.rowLowers(),
                given.rowUppers(),
                !signs.isEmpty(),
                monotone);
    }

    /** Whether a curve's variable is a jump, or a slope, by itself. */
    private static boolean isRise(Curve curve, int j) {
        return curve.isSmooth() ? curve.isSlope(j) : j != curve.middle();
    }

    /** Whether a feature multiplies its effect's number, and not the indicator of a gap. */
    private boolean isNumber(int e, int feature) {
        Effect effect = encoding.effects().get(e);
        int[] slots = effect.slots(feature - terms.get(e).from(), encoding.variables());
        return effect.knots() == null
                && IntStream.range(0, slots.length)
                        .allMatch(k ->
                                encoding.variables().get(effect.factors()[k]).hasLevels()
                                        || slots[k] == Variable.VALUE);
    }

    /** The direction of an effect, or 0. */
    private int sign(int e) {
        int[] numbers = IntStream.of(encoding.effects().get(e).factors())
                .filter(factor -> !encoding.variables().get(factor).hasLevels())
                .toArray();
        int directed =
                IntStream.of(numbers).filter(signs::containsKey).findFirst().orElse(-1);
        int sign = signs.getOrDefault(directed, 0);
        if (sign != 0 && (numbers.length > 1 || terms.get(e).role() == ModelTerm.Role.RANDOM)) {
            throw new InputException(parameter(sign) + " has "
                    + Text.quote(encoding.variables().get(directed).name()) + ", but its direction in "
                    + Text.quote(terms.get(e).name())
                    + (numbers.length > 1 ? " depends on the sign of another number" : " is random"));
        }
        return sign;
    }
}
