package ordinate.model.loss;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.CoupledAtom.HessianProduct;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;

/** The rows that a partial likelihood depends on: those with weight that are at risk of some event, stratum after stratum in the order of time. */
final class RiskSets {
    private final int[] rows;
    private final int[] starts;
    private final PartialLikelihood[] strata;
    private final int allRows;

    /** @param unit the weight that counts as one row */
    RiskSets(SurvivalTimes times, double[] weights, boolean efron, double unit) {
        IntList kept = new IntList();
        IntList firsts = new IntList();
        int stratum = -1;
        for (int i : times.order()) {
            if (weights[i] > 0 && times.isEvent(i) && times.stratum(i) != stratum) {
                stratum = times.stratum(i);
                firsts.add(kept.size());
            }
            if (weights[i] > 0 && times.stratum(i) == stratum) {
                kept.add(i);
            }
        }
        firsts.add(kept.size());
        rows = kept.toArray();
        starts = firsts.toArray();
        allRows = times.rows();
        strata = new PartialLikelihood[starts.length - 1];
        Arrays.setAll(
                strata,
                s -> new PartialLikelihood(
                        new EventTimes(times, Arrays.copyOfRange(rows, starts[s], starts[s + 1]), weights, efron),
                        unit));
    }

    private double[] gather(double[] byRow, int from, int to) {
        double[] values = new double[to - from];
        for (int k = from; k < to; k++) {
            values[k - from] = byRow[rows[k]];
        }
        return values;
    }

    /** Values in this order, put back in that of all the rows. */
    double[] scatter(double[] values) {
        double[] byRow = new double[allRows];
        for (int k = 0; k < values.length; k++) {
            byRow[rows[k]] = values[k];
        }
        return byRow;
    }

    double value(double[] scores) {
        double[] own = gather(scores, 0, rows.length);
        return IntStream.range(0, strata.length)
                .mapToDouble(s -> strata[s].value(own, starts[s], starts[s + 1]))
                .sum();
    }

    double[] gradient(double[] scores) {
        double[] own = gather(scores, 0, rows.length);
        double[] gradient = new double[rows.length];
        for (int s = 0; s < strata.length; s++) {
            strata[s].gradient(own, starts[s], starts[s + 1], gradient);
        }
        return scatter(gradient);
    }

    /** Adds the loss of design · x + offsets to f, with a block for each stratum. */
    void addTo(Problem.Builder problem, Matrix design, double[] offsets) {
        if (strata.length > 0) {
            Term term = Term.of(strata).blocks(starts).matrix(reordered(design));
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
                if (view.isDense()) {
                    IntStream.range(0, strata.length).forEach(s -> centre(cells, starts[s], starts[s + 1]));
                } else {
                    filled.sort();
                }
                for (int k = 0; k < filled.size(); k++) {
                    sink.accept(filled.get(k), j, cells[filled.get(k)]);
                }
            }
        });
    }

    /** The loss is blind to a stratum's mean, which would only cost digits. A constant becomes exactly 0. */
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

    double[][] information(double[] scores, double[][] columns) {
        double[][] information = IntStream.range(0, columns.length)
                .mapToObj(j -> new double[j + 1])
                .toArray(double[][]::new);
        for (int s = 0; s < strata.length; s++) {
            double[][] own = new double[columns.length][];
            for (int j = 0; j < own.length; j++) {
                own[j] = gather(columns[j], starts[s], starts[s + 1]);
                centre(own[j], 0, own[j].length);
            }
            int size = starts[s + 1] - starts[s];
            HessianProduct hessian = strata[s].exactHessian(gather(scores, starts[s], starts[s + 1]), 0, size);
            for (int j = 0; j < own.length; j++) {
                double[] product = new double[size];
                hessian.addTimes(1, own[j], 0, product);
                for (int k = 0; k <= j; k++) {
                    information[j][k] += Dense.dot(own[k], product);
                }
            }
        }
        return information;
    }
}
