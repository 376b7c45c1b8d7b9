package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Comparator;
import java.util.stream.IntStream;
import ordinate.linalg.IntList;

/**
 * The columns nearest to entering the model at one fit, from which the next fits of the path choose their working sets.
 *
 * @param places the columns' indices among the features in use, ascending
 * @param regParams for each column, the regParam below which it would leave 0 if the other coefficients were fixed
 * @param floor every column that would enter above this regParam is listed
 */
@SuppressWarnings("ArrayRecordComponent")
public record Candidates(int[] places, double[] regParams, double floor) implements Serializable {
    /** A column joins the working set if it would enter above NEARLY × regParam. The gradient of the others seldom grows enough. */
    static final double NEARLY = 0.8;

    /** The least number of columns to list: twice {@link CoarseSpace#ALWAYS_WHOLE}. */
    private static final int FEWEST = 2048;

    /** The floor is multiplied by LOWERING until FEWEST columns lie above it, at most MOST_LOWERINGS times. */
    private static final double LOWERING = 0.8;

    private static final int MOST_LOWERINGS = 100;

    /** The candidates for fits down to {@code leastRegParam}, given the regParam at which each column would enter. */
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

    /** The number of listed columns that belong in the working set at this regParam. */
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
