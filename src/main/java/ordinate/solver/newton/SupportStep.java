package ordinate.solver.newton;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Objects;
import ordinate.atom.GroupNorm;
import ordinate.atom.Piecewise;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * Solves the model on its face: the variables at which G is smooth. The Newton step is followed to the first kink or
 * bound, that variable or group leaves the face, and the rest go on. Epochs bring variables in; this makes their values exact,
 * however ill-conditioned they are. The Cholesky factor follows the face from one call to the next.
 */
final class SupportStep {
    /** The relative ridge on the diagonal. With it, collinear variables move along the null space until one reaches a kink. */
    private static final double RIDGE = 1e-12;

    /** A step that still raises the objective after so many halvings is given up. */
    private static final int HALVINGS = 8;

    /** Rows that are added to the factor in one pass over it. */
    private static final int BATCH = 12;

    /** The bits of {@link #marks}. */
    private static final byte IN_FACE = 1;

    private static final byte IN_FACTOR = 2;

    /** Dropping a row from the factor costs as much as appending this many. */
    private static final double REMOVAL_COST = 4;

    /** Once this share of the face has changed, a new factor is cheaper than updates. */
    private static final double REFACTOR_SHARE = 1.0 / 3;

    /** The nanoseconds of starting on a row of the factor. */
    private static final double ROW_COST = 15;

    private final ProxSum g;
    private final Blocks blocks;
    private final Budget budget;
    private final Cholesky factor = new Cholesky();
    private final IntList members = new IntList();
    private final IntList face = new IntList();
    private final int variables;
    private int[] blockOf = {};
    private double[] diagonals = {};
    private double[] factored = {};
    private double[] norms = {};
    private byte[] marks = {};
    private double[] negativeGradient = {};
    private double[] step = {};
    private double[][] borders = {};
    private int generation = -1;
    private boolean curved;
    private boolean reusable;
    private int entering;

    SupportStep(Iterate iterate, Budget budget) {
        g = iterate.g;
        blocks = iterate.blocks;
        variables = iterate.x.length;
        this.budget = budget;
    }

    /** Finds the face, and returns the cost of {@link #take} on it. */
    double plan(GramModel model, IntList chosen, double[] x) {
        if (marks.length == 0) {
            allocate();
        }
        for (int k = 0; k < face.size(); k++) {
            marks[face.get(k)] &= IN_FACTOR;
        }
        face.clear();
        curved = false;
        reusable = generation == model.generation();
        entering = 0;
        for (int k = 0; k < chosen.size(); k++) {
            admit(model, chosen.get(k), x);
        }
        int leaving = members.size() - (face.size() - entering);
        double size = face.size();
        reusable &= !curved && entering + REMOVAL_COST * leaving < REFACTOR_SHARE * size;
        // In units of size² products: appending a row takes a half, and a whole factor size / 6. Two triangular solves
        // follow.
        double updates = reusable ? 0.5 * entering + (REMOVAL_COST - 1) * leaving : size / 6;
        double rowPasses = reusable ? 4 + entering : size / 2;
        return size
                * (size * (2 * ColumnCosts.cellCost(face.size()) + ColumnCosts.cellCost(0) * updates)
                        + ROW_COST * rowPasses);
    }

    private void allocate() {
        blockOf = blocks.owners();
        diagonals = new double[variables];
        factored = new double[variables];
        norms = new double[blocks.count()];
        marks = new byte[variables];
        negativeGradient = new double[Math.min(variables, GramModel.MOST_VARIABLES)];
        step = new double[negativeGradient.length];
        borders = new double[Math.min(negativeGradient.length, BATCH)][negativeGradient.length];
    }

    private void admit(GramModel model, int b, double[] x) {
        int first = blocks.first(b);
        Piecewise atom = g.scalar(b);
        if (atom != null) {
            if (atom.slopeBelow(x[first]) == atom.slopeAbove(x[first])) {
                admitVariable(first, model.hessianDiagonal(first) + g.weight(b) * atom.curvature());
            }
        } else if (g.bareAtom(b) instanceof GroupNorm group) {
            norms[b] = Dense.norm(x, first, blocks.end(b));
            if (norms[b] > 0) {
                for (int j = first; j < blocks.end(b); j++) {
                    if (x[j] > group.lower(j - first) && x[j] < group.upper(j - first)) {
                        curved = true;
                        admitVariable(
                                j,
                                model.hessianDiagonal(j)
                                        + g.weight(b) * (group.ridge(j - first) + group.weight() / norms[b]));
                    }
                }
            }
        }
    }

    private void admitVariable(int j, double diagonal) {
        if (diagonal > 0) {
            face.add(j);
            diagonals[j] = diagonal;
            entering += marks[j] == IN_FACTOR ? 0 : 1;
            reusable &= marks[j] != IN_FACTOR || factored[j] == diagonal;
            marks[j] |= IN_FACE;
        }
    }

    /** Takes the step that was just planned. */
    void take(GramModel model, IntList chosen, CoordinateStepper stepper, double[] proposal) {
        double[] x = stepper.x;
        refactor(model, x);
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            System.arraycopy(x, blocks.first(b), proposal, blocks.first(b), blocks.size(b));
        }
        for (int k = 0; k < members.size(); k++) {
            negativeGradient[k] = -model.slope(members.get(k)) - penaltySlope(members.get(k), x);
        }
        boolean blocked = true;
        while (blocked && members.size() > 0 && !budget.exhausted()) {
            blocked = advance(x, proposal);
        }
        // A norm is not quadratic, so with one the step may be too long.
        int halvings = curved ? HALVINGS : 0;
        for (int round = 0; !stepper.moveIfBetter(model, chosen, proposal) && round < halvings; round++) {
            for (int k = 0; k < face.size(); k++) {
                proposal[face.get(k)] = 0.5 * (proposal[face.get(k)] + x[face.get(k)]);
            }
        }
        generation = curved ? -1 : generation;
    }

    private void refactor(GramModel model, double[] x) {
        for (int k = members.size() - 1; k >= 0; k--) {
            if (!reusable || marks[members.get(k)] == IN_FACTOR) {
                marks[members.get(k)] &= IN_FACE;
                members.remove(k);
                if (reusable) {
                    factor.remove(k);
                }
            }
        }
        if (!reusable) {
            factor.clear();
        }
        generation = model.generation();
        int waiting = 0;
        for (int k = 0; k < face.size(); k++) {
            if (marks[face.get(k)] == IN_FACE) {
                border(model, face.get(k), x, borders[waiting++]);
            }
            if (waiting == borders.length || (waiting > 0 && k == face.size() - 1)) {
                budget.checkCancelled();
                factor.appendAll(borders, waiting, RIDGE);
                waiting = 0;
            }
        }
    }

    /** Makes variable j the next member, and writes its row of the matrix. */
    private void border(GramModel model, int j, double[] x, double[] row) {
        members.add(j);
        int last = members.size() - 1;
        model.copyRow(j, members, row);
        row[last] = diagonals[j] * (1 + RIDGE);
        int b = blockOf[j];
        if (g.scalar(b) == null && g.bareAtom(b) instanceof GroupNorm group) {
            double bend = g.weight(b) * group.weight() * x[j] / (norms[b] * norms[b] * norms[b]);
            for (int k = last; k >= 0 && blockOf[members.get(k)] == b; k--) {
                row[k] -= bend * x[members.get(k)];
            }
        }
        factored[j] = diagonals[j];
        marks[j] |= IN_FACTOR;
    }

    private double penaltySlope(int j, double[] x) {
        int b = blockOf[j];
        if (g.scalar(b) == null && g.bareAtom(b) instanceof GroupNorm group) {
            return g.weight(b) * x[j] * (group.ridge(j - blocks.first(b)) + group.weight() / norms[b]);
        }
        return g.weight(b) * Objects.requireNonNull(g.scalar(b)).slopeAbove(x[j]);
    }

    /** The next kink or bound of variable j, above or below x. */
    private double stop(int j, double[] x, boolean upward) {
        int b = blockOf[j];
        Piecewise atom = g.scalar(b);
        if (atom != null) {
            return atom.pieceEnd(x[j], upward);
        }
        GroupNorm group = (GroupNorm) Objects.requireNonNull(g.bareAtom(b));
        return upward ? group.upper(j - blocks.first(b)) : group.lower(j - blocks.first(b));
    }

    /** Follows the Newton step as far as the face allows, and says whether a variable stopped it. */
    private boolean advance(double[] x, double[] point) {
        int size = members.size();
        System.arraycopy(negativeGradient, 0, step, 0, size);
        factor.solve(step);
        double length = 1;
        int blocker = -1;
        for (int k = 0; k < size; k++) {
            int j = members.get(k);
            double room = step[k] == 0 ? INFINITY : (stop(j, x, step[k] > 0) - point[j]) / step[k];
            if (room < length) {
                length = Math.max(0, room);
                blocker = k;
            }
        }
        int collapsed = -1;
        if (curved) {
            for (int k = 0; k < size; k = blockEnd(k)) {
                double room = lengthToCollapse(k, x, point);
                if (room < length) {
                    length = Math.max(0, room);
                    blocker = -1;
                    collapsed = k;
                }
            }
        }
        for (int k = 0; k < size; k++) {
            int j = members.get(k);
            double end = stop(j, x, step[k] > 0);
            double moved = point[j] + length * step[k];
            point[j] = k == blocker ? end : step[k] > 0 ? Math.min(moved, end) : Math.max(moved, end);
            negativeGradient[k] *= 1 - length;
        }
        if (collapsed >= 0) {
            drop(collapsed, blockEnd(collapsed));
        } else if (blocker >= 0) {
            drop(blocker, blocker + 1);
        }
        return members.size() < size;
    }

    /** Where the members of member k's block end. They are adjacent, since a face with a group is factored anew. */
    private int blockEnd(int k) {
        int end = k + 1;
        while (end < members.size() && blockOf[members.get(end)] == blockOf[members.get(k)]) {
            end++;
        }
        return end;
    }

    /**
     * The step length at which the group that starts at member k becomes orthogonal to its x. The quadratic model of the group's norm is
     * linear along x, so it would keep decreasing past 0.
     */
    private double lengthToCollapse(int k, double[] x, double[] point) {
        int b = blockOf[members.get(k)];
        if (g.scalar(b) != null) {
            return INFINITY;
        }
        double along = 0;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            along += x[j] * point[j];
        }
        double rate = 0;
        for (int member = k, end = blockEnd(k); member < end; member++) {
            rate += x[members.get(member)] * step[member];
        }
        return rate < 0 ? -along / rate : INFINITY;
    }

    /** Takes these members out of the factor. */
    private void drop(int from, int to) {
        System.arraycopy(negativeGradient, to, negativeGradient, from, members.size() - to);
        for (int k = to - 1; k >= from; k--) {
            marks[members.get(k)] &= IN_FACE;
            members.remove(k);
            factor.remove(k);
        }
    }
}
