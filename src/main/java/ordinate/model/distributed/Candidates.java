package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Comparator;
import java.util.stream.IntStream;
import ordinate.linalg.IntList;

/**
 * The columns that were nearest to entering a fit, from which the next fits of its path choose theirs.
 *
 * @param places among the features in use, ascending
 * @param regParams for each, the regParam below which it would leave 0 if the other coefficients stood still
 * @param floor every column with a larger such regParam is listed
 */
@SuppressWarnings("ArrayRecordComponent")
public record Candidates(int[] places, double[] regParams, double floor) implements Serializable {
    /** A column is in play if it would enter at this share of the regParam. The others seldom move that far. */
    static final double NEARLY = 0.8;

    /** So many are always listed, which is twice what a whole Hessian has room for. */
    private static final int FEWEST = 2048;

    /** The floor falls by this factor until they are, at most so often. */
    private static final double LOWERING = 0.8;

    private static final int MOST_LOWERINGS = 100;

    /** Those of all the columns that a fit down to this regParam needs. */
    static Candidates of(double[] byPlace, double leastRegParam) {
        double floor = NEARLY * leastRegParam;
        for (int round = 0; round < MOST_LOWERINGS && count(byPlace, floor) < FEWEST; round++) {
            floor *= LOWERING;
        }
        IntList places = new IntList();
        for (int place = 0; place < byPlace.length; place++) {
            if (!(byPlace[place] <= floor)) {
                places.add(place);
            }
        }
        return new Candidates(places.toArray(), RowBlock.pick(byPlace, places.toArray()), floor);
    }

    private static int count(double[] regParams, double floor) {
        int count = 0;
        for (double regParam : regParams) {
            count += regParam <= floor ? 0 : 1;
        }
        return count;
    }

    /** Whether it lists all the columns that should be in play at this regParam. */
    public boolean covers(double regParam) {
        return floor <= NEARLY * regParam;
    }

    /** The number of those. */
    public int count(double regParam) {
        return count(regParams, NEARLY * regParam);
    }

    /** The columns that would enter above a regParam. */
    IntStream above(double regParam) {
        return IntStream.range(0, places.length)
                .filter(k -> !(regParams[k] <= regParam))
                .map(k -> places[k]);
    }

    /** The columns in the order in which they would enter. */
    IntStream strongestFirst() {
        return IntStream.range(0, places.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -regParams[k]))
                .mapToInt(k -> places[k]);
    }
}
