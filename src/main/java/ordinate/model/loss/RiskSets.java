package ordinate.model.loss;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.linalg.RampMatrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;

/**
 * The rows that a partial likelihood depends on: those with weight that are at risk of some event, in the order of stratum and time. They fall
 * into parts that share no risk set: the strata, cut wherever no row stays at risk from one event to the next.
 */
final class RiskSets {
    /** Makes the risk sets of some rows, by one rule for ties and one unit. */
    interface Maker {
        RiskSets of(Response response, double[] weights);
    }

    private final SurvivalTimes times;
    private final double[] weights;
    private final int[] rows;
    private final int[] starts;
    private final PartialLikelihood[] parts;
    private final int allRows;

    /** @param unit the weight that counts as one row */
    RiskSets(SurvivalTimes times, double[] weights, boolean efron, double unit) {
        this.times = times;
        this.weights = weights;
        int[] order = times.order();
        int[] entries = times.entries();
        int[] groupsBefore = countGroups(times, order, weights);
        allRows = order.length;

        // The first and the last group of each row that is kept, counted over all the strata.
        int[] kept = new int[allRows];
        int[] first = new int[allRows];
        int[] last = new int[allRows];
        int count = 0;
        for (int k = 0; k < allRows; k++) {
            kept[count] = order[k];
            first[count] = groupsBefore[entries[k]];
            last[count] = groupsBefore[k + 1] - 1;
            count += weights[order[k]] > 0 && first[count] <= last[count] ? 1 : 0;
        }
        rows = Arrays.copyOf(kept, count);
        starts = cut(first, last, count);

        parts = new PartialLikelihood[starts.length - 1];
        for (int s = 0; s < parts.length; s++) {
            int from = starts[s];
            double[] own = gather(weights, from, starts[s + 1]);
            double[] observed = new double[own.length];
            int[] entryGroups = new int[own.length];
            int[] ownGroups = new int[own.length];
            for (int i = 0; i < own.length; i++) {
                observed[i] = times.isEvent(rows[from + i]) ? own[i] : 0;
                entryGroups[i] = first[from + i] - last[from];
                ownGroups[i] = last[from + i] - last[from];
            }
            parts[s] = new PartialLikelihood(new EventTimes(own, observed, entryGroups, ownGroups, efron), unit);
        }
    }

    /** For each place of the order and for its end, the number of times before it at which a row with weight has an event. */
    private static int[] countGroups(SurvivalTimes times, int[] order, double[] weights) {
        int[] before = new int[order.length + 1];
        for (int k = 0, leader = -1; k < order.length; k++) {
            int i = order[k];
            boolean leads = weights[i] > 0 && times.isEvent(i) && (leader < 0 || !times.areTiedEvents(leader, i));
            before[k + 1] = before[k] + (leads ? 1 : 0);
            leader = leads ? i : leader;
        }
        return before;
    }

    /** The first row of each part, and the end. */
    private static int[] cut(int[] first, int[] last, int count) {
        IntList cuts = new IntList();
        cuts.add(count);
        for (int k = count - 1, earliest = Integer.MAX_VALUE; k >= 0; k--) {
            earliest = Math.min(earliest, first[k]);
            if (k == 0 || last[k - 1] < earliest) {
                cuts.add(k);
            }
        }
        cuts.sort();
        return cuts.toArray();
    }

    private double[] gather(double[] byRow, int from, int to) {
        double[] values = new double[to - from];
        for (int k = from; k < to; k++) {
            values[k - from] = byRow[rows[k]];
        }
        return values;
    }

    /** Puts values from the sorted order back in the original order of the rows, with 0 for the rows that are not kept. */
    double[] scatter(double[] values) {
        double[] byRow = new double[allRows];
        for (int k = 0; k < values.length; k++) {
            byRow[rows[k]] = values[k];
        }
        return byRow;
    }

    /** The loss at the given scores, one for each row. The result is valid until the next call. */
    At at(double[] scores) {
        return new At(gather(scores, 0, rows.length));
    }

    /**
     * The loss and its derivatives at one point. Arrays by row cover all the rows in their original order, and arrays by event run through the
     * parts.
     */
    final class At {
        private final double[] scores;

        private At(double[] scores) {
            this.scores = scores;
            for (int s = 0; s < parts.length; s++) {
                parts[s].risks.at(scores, starts[s]);
            }
        }

        double value() {
            return IntStream.range(0, parts.length)
                    .mapToDouble(s -> parts[s].value(scores, starts[s], starts[s + 1]))
                    .sum();
        }

        double[] expectedEvents() {
            double[] expected = new double[rows.length];
            for (int s = 0; s < parts.length; s++) {
                System.arraycopy(parts[s].risks.expectedEvents(), 0, expected, starts[s], starts[s + 1] - starts[s]);
            }
            return scatter(expected);
        }

        double[] gradient() {
            double[] gradient = new double[rows.length];
            for (int s = 0; s < parts.length; s++) {
                parts[s].gradient(scores, starts[s], starts[s + 1], gradient);
            }
            return scatter(gradient);
        }

        double[] hessianTimes(double[] z) {
            return scatter(hessianTimesSorted(gather(z, 0, rows.length)));
        }

        private double[] hessianTimesSorted(double[] own) {
            double[] product = new double[rows.length];
            for (int s = 0; s < parts.length; s++) {
                parts[s].risks.hessian().addTimes(1, own, starts[s], product);
            }
            return product;
        }

        /** Column j in the sorted order, centred within each part. */
        private double[] centred(Matrix columns, int j) {
            double[] cells = new double[allRows];
            Column view = new Column();
            columns.load(j, view);
            view.addTo(cells, 1);
            double[] own = gather(cells, 0, rows.length);
            IntStream.range(0, parts.length).forEach(s -> centre(own, starts[s], starts[s + 1]));
            return own;
        }

        /** The lower triangle of the Hessian by the coefficients of some columns. A column that is constant in each part has exact zeros. */
        double[][] information(Matrix columns) {
            double[][] information = new double[columns.columns()][];
            Column view = new Column();
            for (int j = 0; j < information.length; j++) {
                double[] product = scatter(hessianTimesSorted(centred(columns, j)));
                information[j] = new double[j + 1];
                for (int k = 0; k <= j; k++) {
                    columns.load(k, view);
                    information[j][k] = k < j && information[k][k] == 0 ? 0 : view.dot(product);
                }
            }
            return information;
        }

        /**
         * The score residuals of each column x. A row's is Σ a·r·h·(x − x̄) over the events that it is at risk of, where x̄ is the risk set's mean.
         * If the row is an event, w·(x − x̄) is subtracted, with x̄ averaged over the tied events.
         */
        Matrix scoreResiduals(Matrix columns) {
            List<Matrix> residuals = new ArrayList<>();
            for (int j = 0; j < columns.columns(); j++) {
                double[] x = centred(columns, j);
                double[] own = hessianTimesSorted(x);
                for (int s = 0; s < parts.length; s++) {
                    subtractEvents(parts[s].times, parts[s].risks.setMeans(x, starts[s]), x, starts[s], own);
                }
                residuals.add(ColumnBlock.dense(allRows, 1, scatter(own)));
            }
            return residuals.isEmpty() ? columns : Matrix.sideBySide(residuals);
        }

        private static void subtractEvents(EventTimes groups, double[] setMeans, double[] x, int from, double[] out) {
            for (int k = 0; k < groups.groups(); k++) {
                int first = groups.firstEvents[k];
                double mean =
                        Arrays.stream(setMeans, first, first + groups.counts[k]).sum() / groups.counts[k];
                for (int i = groups.starts[k]; i < groups.starts[k] + groups.counts[k]; i++) {
                    out[from + i] -= groups.observed[i] * (x[from + i] - mean);
                }
            }
        }

        /** By event: the mean weight m of the events of its time. */
        double[] eventWeights() {
            return join(s -> parts[s].times.means);
        }

        /** By event: the mean of z over its risk set. */
        double[] setMeans(double[] z) {
            double[] own = gather(z, 0, rows.length);
            return join(s -> parts[s].risks.setMeans(own, starts[s]));
        }

        private double[] join(IntFunction<double[]> byPart) {
            double[] all = new double
                    [Arrays.stream(parts)
                            .mapToInt(part -> part.times.events.length)
                            .sum()];
            for (int s = 0, at = 0; s < parts.length; at += parts[s++].times.events.length) {
                System.arraycopy(byPart.apply(s), 0, all, at, parts[s].times.events.length);
            }
            return all;
        }

        /** See {@link Risks#costOfShrinking}. */
        double costOfShrinking(double[] z, double t) {
            double[] own = gather(z, 0, rows.length);
            return IntStream.range(0, parts.length)
                    .mapToDouble(s -> parts[s].risks.costOfShrinking(own, starts[s], t))
                    .sum();
        }

        /** The hazard increment at each event time: Σ m/S over its events, which is Breslow's estimate, or Efron's under his rule for ties. */
        HazardSteps hazards() {
            HazardSteps steps = new HazardSteps();
            for (int i : times.order()) {
                if (weights[i] > 0) {
                    steps.addStratum(times.stratum(i));
                }
            }
            for (int s = 0; s < parts.length; s++) {
                EventTimes groups = parts[s].times;
                Risks risks = parts[s].risks;
                for (int k = 0; k < groups.groups(); k++) {
                    double hazard = 0;
                    double time = Double.POSITIVE_INFINITY;
                    for (int e = groups.firstEvents[k]; e < groups.firstEvents[k] + groups.counts[k]; e++) {
                        hazard += risks.hazard(e);
                        time = Math.min(time, times.time(rows[starts[s] + groups.events[e]]));
                    }
                    steps.add(times.stratum(rows[starts[s]]), time, Math.log(hazard) - risks.peak(k));
                }
            }
            return steps;
        }
    }

    /** Adds the loss of design · x + offsets to f, with a block for each part. */
    void addTo(Problem.Builder problem, Matrix design, double[] offsets) {
        if (parts.length > 0) {
            Term term = Term.of(parts).blocks(starts).matrix(reordered(design));
            problem.f(
                    offsets.length == 0
                            ? term
                            : term.offset(Arrays.stream(gather(offsets, 0, rows.length))
                                    .map(offset -> -offset)
                                    .toArray()));
        }
    }

    /** A copy of these rows of a matrix, with its dense columns centred. */
    private Matrix reordered(Matrix design) {
        return design instanceof RampMatrix ramps
                ? ramps.withRows(this::reordered, stored -> reordered(stored, false))
                : reordered(design, true);
    }

    private Matrix reordered(Matrix design, boolean centres) {
        int[] places = new int[allRows];
        Arrays.fill(places, -1);
        IntStream.range(0, rows.length).forEach(k -> places[rows[k]] = k);
        Column view = new Column();
        double[] cells = new double[rows.length];
        IntList filled = new IntList();
        return ColumnBlock.of(rows.length, design.columns(), sink -> {
            for (int j = 0; j < design.columns(); j++) {
                design.load(j, view);
                filled.clear();
                for (int k = 0; k < view.count(); k++) {
                    if (places[view.row(k)] >= 0) {
                        cells[places[view.row(k)]] = view.value(k);
                        filled.add(view.isDense() ? filled.size() : places[view.row(k)]);
                    }
                }
                if (view.isDense() && centres) {
                    IntStream.range(0, parts.length).forEach(s -> centre(cells, starts[s], starts[s + 1]));
                } else {
                    filled.sort();
                }
                for (int k = 0; k < filled.size(); k++) {
                    sink.accept(filled.get(k), j, cells[filled.get(k)]);
                }
            }
        });
    }

    /** Centres one part. The loss does not depend on a part's mean, which would only cost digits. A constant column becomes exactly 0. */
    private static void centre(double[] cells, int from, int to) {
        double first = cells[from];
        double sum = 0;
        for (int k = from; k < to; k++) {
            cells[k] -= first;
            sum += cells[k];
        }
        for (int k = from; k < to; k++) {
            cells[k] -= sum / (to - from);
        }
    }
}
