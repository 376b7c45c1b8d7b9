package ordinate.scoring.model;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import ordinate.InputException;
import org.jspecify.annotations.Nullable;

/**
 * The features of one row.
 *
 * @param indices of the values; null if the vector is dense
 */
@SuppressWarnings("ArrayRecordComponent")
public record FeatureVector(int size, int @Nullable [] indices, double[] values) {
    public static FeatureVector dense(double[] values) {
        return new FeatureVector(values.length, null, values);
    }

    /** An array or a list of numbers, or a map from index to number, which is a sparse vector. A null entry becomes NaN. */
    static FeatureVector of(Object cell) {
        if (cell instanceof FeatureVector vector) {
            return vector;
        }
        if (cell instanceof double[] values) {
            return dense(values);
        }
        if (cell instanceof float[] floats) {
            double[] values = new double[floats.length];
            for (int j = 0; j < values.length; j++) {
                values[j] = floats[j];
            }
            return dense(values);
        }
        if (cell instanceof List<?> list) {
            double[] values = new double[list.size()];
            int j = 0;
            for (Object entry : list) {
                values[j++] = number(entry);
            }
            return dense(values);
        }
        if (cell instanceof Map<?, ?> entries) {
            return sparse(entries);
        }
        throw new InputException("a " + cell.getClass().getName()
                + " is not a vector; give an array or a list of numbers, or a map from index to number");
    }

    private static FeatureVector sparse(Map<?, ?> entries) {
        Map<Integer, Double> sorted = new TreeMap<>();
        entries.forEach((index, value) -> {
            // JSON has only text for the keys of a map.
            String digits = String.valueOf(index);
            if (!digits.matches("\\d{1,10}") || Long.parseLong(digits) >= Integer.MAX_VALUE) {
                throw new InputException("the index of a feature must be a whole number from 0, not " + digits);
            }
            sorted.put(Integer.valueOf(digits), number(value));
        });
        int[] indices = sorted.keySet().stream().mapToInt(Integer::intValue).toArray();
        return new FeatureVector(
                indices.length == 0 ? 0 : indices[indices.length - 1] + 1,
                indices,
                sorted.values().stream().mapToDouble(Double::doubleValue).toArray());
    }

    private static double number(@Nullable Object entry) {
        if (entry instanceof Number number) {
            return number.doubleValue();
        }
        if (entry instanceof Boolean flag) {
            return flag ? 1 : 0;
        }
        if (entry == null) {
            return Double.NaN;
        }
        throw new InputException(
                "a vector holds numbers, not a " + entry.getClass().getName());
    }
}
