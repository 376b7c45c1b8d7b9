package ordinate.solver.function;

import ordinate.atom.Elementwise;
import ordinate.problem.Blocks;

/** A batch of a scalar atom, whose blocks do not matter: each operation is one call for all its rows. */
final class ElementwiseBatch extends AtomBatch {
    private final Elementwise scalar;
    private final int firstRow;
    private final int endRow;

    ElementwiseBatch(Elementwise atom, Blocks blocks, int from, int to) {
        super(atom, blocks, from, to);
        scalar = atom;
        firstRow = blocks.first(from);
        endRow = blocks.first(to - 1) + blocks.size(to - 1);
    }

    @Override
    public void evaluate(double[] u, double[] values, double[] slopes) {
        scalar.evaluate(u, firstRow, endRow, values, slopes);
    }

    @Override
    public void conjugates(double[] y, double[] values) {
        scalar.conjugates(y, firstRow, endRow, values);
    }

    @Override
    public void hessian(double[] u, Curvature curvature) {
        scalar.hessian(u, firstRow, endRow, curvature.diagonal, curvature.direction);
    }

    @Override
    public void projectOnConjugateDomain(double[] y) {
        scalar.projectOnConjugateDomain(y, firstRow, endRow);
    }
}
