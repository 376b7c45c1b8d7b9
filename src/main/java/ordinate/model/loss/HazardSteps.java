package ordinate.model.loss;

import java.io.Serializable;
import java.util.TreeMap;
import ordinate.linalg.DoubleList;

/** Sums the hazards at the times of events into a {@link BaselineHazard}. Within a stratum they must come in the order of time. */
public final class HazardSteps implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * The number N of steps that a stratum keeps exactly. After those, a step is kept only where log Λ passes a multiple of 1/N. That leaves about
     * a million of a billion steps, and changes no survival probability by more than 1e-5.
     */
    private static final int EXACT_STEPS = 100_000;

    private static final class Steps implements Serializable {
        private static final long serialVersionUID = 1L;

        final DoubleList times = new DoubleList();
        final DoubleList logHazards = new DoubleList();

        /** log Λ so far, including the steps that were not kept. */
        double total = Double.NEGATIVE_INFINITY;

        void rise(double time, double to) {
            if (times.size() < EXACT_STEPS || Math.floor(to * EXACT_STEPS) > Math.floor(total * EXACT_STEPS)) {
                times.add(time + 0.0);
                logHazards.add(to);
            }
            total = to;
        }
    }

    private final TreeMap<Integer, Steps> strata = new TreeMap<>();

    /** A stratum with rows has a curve, even if it has no events. */
    void addStratum(int stratum) {
        steps(stratum);
    }

    private Steps steps(int stratum) {
        return strata.computeIfAbsent(stratum, unseen -> new Steps());
    }

    void add(int stratum, double time, double logHazard) {
        Steps own = steps(stratum);
        own.rise(time, logOfSum(own.total, logHazard));
    }

    /** Appends the steps of later times. */
    public void append(HazardSteps later) {
        later.strata.forEach((stratum, more) -> {
            Steps own = steps(stratum);
            double before = own.total;
            for (int k = 0; k < more.times.size(); k++) {
                own.rise(more.times.get(k), logOfSum(before, more.logHazards.get(k)));
            }
            own.total = logOfSum(before, more.total);
        });
    }

    /** log(exp(a) + exp(b)). */
    static double logOfSum(double a, double b) {
        double larger = Math.max(a, b);
        return Double.isInfinite(larger) ? larger : larger + Math.log1p(Math.exp(-Math.abs(a - b)));
    }

    public BaselineHazard baseline() {
        return new BaselineHazard(strata.entrySet().stream()
                .map(entry -> new BaselineHazard.Curve(
                        entry.getKey(),
                        entry.getValue().times.toArray(),
                        entry.getValue().logHazards.toArray()))
                .toList());
    }
}
