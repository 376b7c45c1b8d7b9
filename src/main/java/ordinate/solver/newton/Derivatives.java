package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.Products;
import ordinate.problem.Problem;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * Internal: the value and derivatives of a problem's one term of f, at many points. Where rows are spread over
 * machines, each adds up its own, and the solver is given the sums as a Q term. Gradients are batched, so the arrays that
 * take them are complete only after {@link #flush}.
 */
public final class Derivatives {
    private final Iterate iterate;
    private final SmoothTerm part;
    private final Curvature curvature;
    private final Products products;
    private final Column[] probes;
    private final double[][] sums;
    private int pending;
    private boolean measured;

    public Derivatives(Problem problem) {
        iterate = new Iterate(problem.structure(), problem.initialX(), problem.initialY());
        part = iterate.terms[0];
        curvature = Curvature.of(part.blocks);
        products = new Products(part.image.length, Integer.MAX_VALUE / 2);
        probes = new Column[iterate.x.length];
        Arrays.setAll(probes, part::probe);
        sums = new double[products.vectors().length][];
    }

    /** Moves to x, and returns the value there. */
    public double moveTo(double[] x) {
        Dense.copy(x, iterate.x);
        iterate.refresh(iterate.allBlocks);
        measured &= part.isQuadratic();
        return part.value + iterate.structure.constant();
    }

    public void addGradient(double[] sum) {
        Dense.copy(part.dual, products.vectors()[pending]);
        queue(sum);
    }

    public void addHessianColumn(int j, double[] sum) {
        curvature().times(part.column(j), products.vectors()[pending]);
        queue(sum);
    }

    /** Adds to the lower triangle; what it adds above that has no meaning. */
    public void addHessian(double[][] sum, Runnable between) {
        new HessianRows(part).addLowerTriangle(curvature(), iterate.allBlocks, 0, sum, between);
    }

    private Curvature curvature() {
        if (!measured) {
            part.measure(curvature);
            measured = true;
        }
        return curvature;
    }

    private void queue(double[] sum) {
        sums[pending++] = sum;
        if (pending == sums.length) {
            flush();
        }
    }

    public void flush() {
        products.addTo(probes, probes.length, pending, sums, 0);
        pending = 0;
    }
}
