package ordinate.scoring.encoding;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Text;
import ordinate.linalg.Curves;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;
import org.jspecify.annotations.Nullable;

/** The features of a table: those of each {@link Effect} in turn. */
public final class Encoding implements Serializable {
    private static final long serialVersionUID = 1L;

    /** That of features which come as vectors. */
    public static final Encoding NONE = new Encoding(List.of(), List.of());

    /** Takes the entries of one row, in ascending order of their features. */
    public interface Entries {
        void add(int feature, double value);
    }

    /** How the cells of the offset and of the exposure are read. Their columns are named by the model's Params. */
    public record Offsets(Variable offset, Variable exposure) implements Serializable {
        /** Takes the format that each had in training, or null. */
        public static Offsets of(@Nullable CellFormat offset, @Nullable CellFormat exposure) {
            Variable number = Variable.of("", Variable.Type.NUMBER);
            return new Offsets(number.withFormat(offset), number.withFormat(exposure));
        }
    }

    /**
     * Where the effects come from.
     *
     * @param featureCols the number of variables, from the first, that {@code featureCols} names
     * @param fixed the number of fixed effects, which follow the shared ones
     * @param random the number of random effects, which are the last
     */
    public record Sections(int featureCols, int fixed, int random) implements Serializable {}

    private final Sections sections;
    private final List<Variable> variables;
    private final List<Effect> effects;
    private final Offsets offsets;
    private final int[] starts;
    private final boolean isIdentity;
    private transient volatile @Nullable List<String> names;

    /** An encoding without fixed or random effects. */
    public Encoding(List<Variable> variables, List<Effect> effects) {
        this(
                variables,
                effects,
                new Sections((int) effects.stream().filter(Effect::isMain).count(), 0, 0));
    }

    public Encoding(List<Variable> variables, List<Effect> effects, Sections sections) {
        this(variables, effects, sections, Offsets.of(null, null));
    }

    private Encoding(List<Variable> variables, List<Effect> effects, Sections sections, Offsets offsets) {
        this.sections = sections;
        this.offsets = offsets;
        this.variables = List.copyOf(variables);
        this.effects = List.copyOf(effects);
        isIdentity = effects.stream().allMatch(effect -> effect.isMain() && effect.knots() == null)
                && variables.stream().allMatch(variable -> !variable.hasLevels() && Double.isNaN(variable.mean()));
        starts = new int[effects.size() + 1];
        for (int e = 0; e < effects.size(); e++) {
            starts[e + 1] = Math.addExact(starts[e], effects.get(e).size(variables));
        }
    }

    /** Each variable is a term of its own. */
    public static Encoding ofEach(List<Variable> variables) {
        return new Encoding(
                variables,
                IntStream.range(0, variables.size()).mapToObj(Effect::main).toList());
    }

    /** The encoding by which a model with this one reads a table: none for vectors, and numbers as they are if it was fitted so. */
    public Encoding of(List<String> featureCols) {
        return (featureCols.isEmpty() && sections.featureCols() > 0) || isNone()
                ? ofEach(featureCols.stream()
                        .map(name -> Variable.of(name, Variable.Type.NUMBER))
                        .toList())
                : this;
    }

    public Encoding with(Offsets given) {
        return new Encoding(variables, effects, sections, given);
    }

    public Offsets offsets() {
        return offsets;
    }

    public boolean isNone() {
        return variables.isEmpty();
    }

    /** Whether the cells are the features as they stand. */
    public boolean isIdentity() {
        return isIdentity;
    }

    public List<Variable> variables() {
        return variables;
    }

    public List<Effect> effects() {
        return effects;
    }

    public Sections sections() {
        return sections;
    }

    public ModelTerm.Role role(int effect) {
        int fromEnd = effects.size() - effect;
        return fromEnd <= sections.random()
                ? ModelTerm.Role.RANDOM
                : fromEnd <= sections.random() + sections.fixed() ? ModelTerm.Role.FIXED : ModelTerm.Role.SHARED;
    }

    /** The first feature of an effect. */
    public int start(int effect) {
        return starts[effect];
    }

    /** The effect that a feature belongs to. */
    public int effectOf(int feature) {
        int found = Arrays.binarySearch(starts, feature);
        int effect = found < 0 ? -found - 2 : found;
        // An effect without features starts where the next one does.
        while (starts[effect + 1] == feature) {
            effect++;
        }
        return effect;
    }

    public int width() {
        return starts[effects.size()];
    }

    /** The model's {@code featureCols}. */
    public List<String> featureCols() {
        return variables.stream()
                .limit(sections.featureCols())
                .map(Variable::name)
                .toList();
    }

    /** The column to read for each variable, where {@code featureCols} may name others than the fit had, in their order. */
    public List<String> columns(List<String> featureCols) {
        int fitted = sections.featureCols();
        if (featureCols.size() != fitted) {
            throw new InputException("the model was fitted on " + fitted + (fitted == 1 ? " column" : " columns")
                    + ", but featureCols names " + featureCols.size());
        }
        String[] columns = variables.stream().map(Variable::name).toArray(String[]::new);
        IntStream.range(0, fitted).forEach(v -> columns[v] = featureCols.get(v));
        return List.of(columns);
    }

    /** The term of each effect, as the solvers know it. */
    public Terms terms() {
        return Terms.of(
                IntStream.range(0, effects.size())
                        .mapToObj(e -> new ModelTerm(
                                        effects.get(e).name(variables),
                                        effects.get(e).kind(variables),
                                        starts[e],
                                        starts[e + 1])
                                .as(role(e)))
                        .toList(),
                curves());
    }

    private Curves curves() {
        return new Curves(IntStream.range(0, effects.size())
                .boxed()
                .flatMap(e -> effects.get(e).curves(starts[e], variables).stream())
                .toList());
    }

    /** The name of each feature. One that would repeat an earlier name, or the intercept's, gets a number after it. */
    public List<String> featureNames() {
        List<String> known = names;
        if (known == null) {
            known = new FeatureNames(this);
            names = known;
        }
        return known;
    }

    /**
     * The nonzero features of one row.
     *
     * @param cells for each variable its number, NaN for a gap that is to be imputed, or the slot of its level
     */
    public void encode(double[] cells, Entries entries) {
        for (int e = 0; e < effects.size(); e++) {
            multiply(e, 0, 0, 1, cells, entries);
        }
    }

    /** Goes on with a product of which the first {@code done} factors have this key and value. */
    private void multiply(int e, int done, long key, double value, double[] cells, Entries entries) {
        Effect effect = effects.get(e);
        long product = key;
        double factors = value;
        for (int k = done; k < effect.factors().length; k++) {
            Variable variable = variables.get(effect.factors()[k]);
            double cell = cells[effect.factors()[k]];
            Knots knots = effect.knots(k);
            if (knots != null) {
                addCurve(e, product * effect.radix(k, variables), knots, variable, cell, entries);
                return;
            }
            product *= variable.slots();
            if (variable.hasLevels()) {
                if (cell == Levels.UNSEEN) {
                    return;
                }
                product += (long) cell;
            } else if (!Double.isNaN(cell)) {
                factors *= cell;
            } else {
                // A gap fills two slots: the mean, and then its indicator.
                multiply(e, k + 1, product, factors * variable.mean(), cells, entries);
                if (!variable.hasGaps()) {
                    return;
                }
                product += Variable.GAP;
            }
        }
        if (!Double.isFinite(factors)) {
            throw new InputException(
                    "a value of " + Text.quote(effect.name(variables)) + " overflows; rescale the data");
        }
        add(e, product, factors, entries);
    }

    /** @param key that of the curve's first slot */
    private void addCurve(int e, long key, Knots knots, Variable variable, double cell, Entries entries) {
        double value = Double.isNaN(cell) ? variable.mean() : cell;
        int slot = knots.slot(value);
        double share = knots.share(value, slot);
        add(e, key + slot, 1 - share, entries);
        add(e, key + slot + 1, share, entries);
        if (Double.isNaN(cell) && variable.hasGaps()) {
            add(e, key + knots.slots(), 1, entries);
        }
    }

    private void add(int e, long key, double value, Entries entries) {
        int place = value == 0 ? -1 : effects.get(e).place(key);
        if (place >= 0) {
            entries.add(starts[e] + place, value);
        }
    }
}
