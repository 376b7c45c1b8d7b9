package ordinate.model.loss;

import java.util.SortedMap;
import java.util.TreeMap;
import ordinate.linalg.DoubleList;

/** Sums the hazards at the times of events into a {@link BaselineHazard}. */
final class HazardSteps {
    private record Steps(DoubleList times, DoubleList logHazards) {}

    private final SortedMap<Integer, Steps> strata = new TreeMap<>();

    /** A stratum with rows has a curve, even if it has no events. */
    void addStratum(int stratum) {
        steps(stratum);
    }

    private Steps steps(int stratum) {
        return strata.computeIfAbsent(stratum, unseen -> new Steps(new DoubleList(), new DoubleList()));
    }

    /** The times of a stratum must come in ascending order. */
    void add(int stratum, double time, double logHazard) {
        Steps own = steps(stratum);
        int count = own.times.size();
        own.times.add(time + 0.0);
        own.logHazards.add(count == 0 ? logHazard : logOfSum(own.logHazards.get(count - 1), logHazard));
    }

    /** log(exp(a) + exp(b)). */
    static double logOfSum(double a, double b) {
        double larger = Math.max(a, b);
        return Double.isInfinite(larger) ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
    }

    BaselineHazard baseline() {
        return new BaselineHazard(strata.entrySet().stream()
                .map(entry -> new BaselineHazard.Curve(
                                entry.getKey(),
                                entry.getValue().times.toArray(),
                                entry.getValue().logHazards.toArray())
                        .thinned())
                .toList());
    }
}
