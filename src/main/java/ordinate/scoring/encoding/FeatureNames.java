package ordinate.scoring.encoding;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.Set;
import java.util.stream.IntStream;

/** The names of an encoding's features. Each is made when it is asked for, as there may be millions and few are shown. */
public final class FeatureNames extends AbstractList<String> implements RandomAccess, Serializable {
    private static final long serialVersionUID = 1L;

    /** What tables call the intercept. */
    public static final String INTERCEPT = "(intercept)";

    private final Encoding encoding;
    private final Map<Integer, String> renamed = new HashMap<>();

    FeatureNames(Encoding encoding) {
        this.encoding = encoding;
        if (mayCollide()) {
            Set<String> taken = new HashSet<>(Set.of(INTERCEPT));
            for (int feature = 0; feature < encoding.width(); feature++) {
                String name = plain(feature);
                String unique = name;
                for (int copy = 2; !taken.add(unique); copy++) {
                    unique = name + " #" + copy;
                    renamed.put(feature, unique);
                }
            }
        }
    }

    /** Names differ if each can be taken apart again at its colons and equals signs. Times have colons, and are rounded. */
    private boolean mayCollide() {
        List<Variable> variables = encoding.variables();
        return variables.stream()
                        .map(Variable::name)
                        .anyMatch(name -> name.contains("=") || name.contains(":") || name.equals(INTERCEPT))
                || encoding.effects().stream()
                        .anyMatch(effect -> effect.knots() != null
                                && variables
                                                .get(effect.factors()[effect.factors().length - 1])
                                                .type()
                                        == Variable.Type.DATE)
                || variables.stream().map(Variable::name).distinct().count() < variables.size()
                || encoding.effects().stream()
                        .filter(effect -> !effect.isMain())
                        .flatMapToInt(effect -> IntStream.of(effect.factors()))
                        .anyMatch(factor ->
                                variables.get(factor).levels().stream().anyMatch(level -> level.contains(":")));
    }

    private String plain(int feature) {
        int e = encoding.effectOf(feature);
        Effect effect = encoding.effects().get(e);
        int[] slots = effect.slots(feature - encoding.start(e), encoding.variables());
        StringBuilder name = new StringBuilder();
        for (int k = 0; k < slots.length; k++) {
            name.append(k == 0 ? "" : ":").append(effect.slotName(k, slots[k], encoding.variables()));
        }
        return name.toString();
    }

    @Override
    public String get(int feature) {
        String name = renamed.get(Objects.checkIndex(feature, size()));
        return name != null ? name : plain(feature);
    }

    @Override
    public int size() {
        return encoding.width();
    }
}
