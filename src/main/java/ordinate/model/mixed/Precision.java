package ordinate.model.mixed;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.ConjugateGradients;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.model.path.Pending;
import ordinate.model.path.PendingSolve;
import org.jspecify.annotations.Nullable;

/**
 * H = G + Λ: the Hessian G of the loss at a point, plus a diagonal. It is the precision of the coefficients in Laplace's approximation.
 * A small G is formed and factored. A large one is only multiplied with, and its systems are solved by conjugate gradients.
 */
final class Precision {
    /** The most variables for which G is formed. */
    static final int MOST_FORMED = 512;

    /** A pivot below this share of its diagonal entry is that of an aliased column. */
    private static final double ALIASED = 1e-11;

    /** The factor by which conjugate gradients lower the squared residual. The error of a form bᵀH⁻¹b is of that order too. */
    private static final double REDUCTION = 1e-5;

    private static final int MOST_STEPS = 200;

    private final SmoothLoss.At point;
    private final @Nullable Matrix formed;

    private Precision(SmoothLoss.At point, @Nullable Matrix formed) {
        this.point = point;
        this.formed = formed;
    }

    static Pending<Precision> at(SmoothLoss.At point, int variables) {
        return variables > MOST_FORMED
                ? Pending.done(new Precision(point, null))
                : point.hessian().map(cells -> new Precision(point, ColumnBlock.dense(variables, variables, cells)));
    }

    boolean isFormed() {
        return formed != null;
    }

    /** G times a vector. */
    Pending<double[]> lossTimes(double[] vector) {
        return formed != null ? Pending.done(formed.times(vector)) : point.times(vector);
    }

    /** The systems of one principal block of H. Vectors have all the variables; a solution is 0 outside the block. */
    interface Block {
        Pending<double[]> solve(double[] b);

        /** The number of the block's variables that are known to depend on the others. */
        default int aliased() {
            return 0;
        }
    }

    /**
     * @param diagonal that of G
     * @param ridge Λ
     */
    Block block(IntPredicate inside, double[] diagonal, double[] ridge) {
        if (formed != null) {
            return factor(
                    formed, IntStream.range(0, ridge.length).filter(inside).toArray(), ridge);
        }
        double[] preconditioner = IntStream.range(0, ridge.length)
                .mapToDouble(j -> inside.test(j) ? diagonal[j] + ridge[j] : 0)
                .toArray();
        return b -> {
            ConjugateGradients system = new ConjugateGradients(b, preconditioner);
            double enough = REDUCTION * system.error();
            return PendingSolve.of(
                    system,
                    direction -> point.times(direction).map(product -> {
                        Dense.weightedAxpy(1, direction, ridge, product);
                        return product;
                    }),
                    state -> state.steps() == MOST_STEPS || !(state.error() > enough));
        };
    }

    private static Block factor(Matrix loss, int[] variables, double[] ridge) {
        Cholesky factor = new Cholesky();
        IntList kept = new IntList();
        Column view = new Column();
        for (int j : variables) {
            double[] column = new double[ridge.length];
            loss.load(j, view);
            view.addTo(column, 1);
            column[j] += ridge[j];
            kept.add(j);
            if (!(factor.append(
                            IntStream.of(kept.toArray())
                                    .mapToDouble(i -> column[i])
                                    .toArray(),
                            0)
                    > ALIASED * column[j])) {
                factor.remove(kept.size() - 1);
                kept.truncate(kept.size() - 1);
            }
        }
        int[] order = kept.toArray();
        return new Block() {
            @Override
            public Pending<double[]> solve(double[] b) {
                double[] own = IntStream.of(order).mapToDouble(j -> b[j]).toArray();
                factor.solve(own);
                double[] x = new double[b.length];
                IntStream.range(0, order.length).forEach(k -> x[order[k]] = own[k]);
                return Pending.done(x);
            }

            @Override
            public int aliased() {
                return variables.length - order.length;
            }
        };
    }
}
