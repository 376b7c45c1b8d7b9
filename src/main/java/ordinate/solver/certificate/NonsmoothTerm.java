package ordinate.solver.certificate;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.AtomSum;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;

/** One term of h as the judge sees it: its value, how far its image lies outside its domain, and its share of the gap. */
final class NonsmoothTerm {
    /** A violation no larger than this share of its row's terms is the rounding of their sum, and counts as none. */
    private static final double ROUNDING = 1e-13;

    /** A row's size is at least this fraction of Σⱼ|aᵢⱼxⱼ|. With the whole sum, large terms that cancel would hide a violation. */
    private static final double TERM_SHARE = 1e-3;

    final ProxSum h;
    final Matrix matrix;

    private double relativeViolation;

    private double squaredViolation;

    private double pricedViolation;

    private boolean constrains;

    private final boolean isPenalty;
    private final Blocks blocks;
    private final Column view = new Column();

    /** The least size of each row. A floor of 1 would hide any violation of a row of tiny entries. */
    private final double[] floors;

    /** The image projected on the domain. */
    private final double[] nearest;

    private final double[] scratch;
    private double[] allowed = {};

    NonsmoothTerm(AtomSum sum) {
        h = new ProxSum(sum);
        matrix = sum.matrix();
        isPenalty = sum.isPenalty();
        blocks = sum.blocks();
        floors = new double[blocks.rows()];
        nearest = new double[floors.length];
        scratch = new double[floors.length];
        for (int b = 0; b < blocks.count(); b++) {
            Piecewise atom = h.scalar(b);
            constrains |= atom != null && (Double.isFinite(atom.lower()) || Double.isFinite(atom.upper()));
        }
    }

    void setPenaltyFactor(double factor) {
        h.setFactor(isPenalty ? factor : 1);
    }

    /**
     * Measures the violations, and returns the value at the nearest point of the domain.
     *
     * @param scale the size of every row, or NaN for each row's own terms
     */
    double evaluate(double[] x, double[] image, double[] y, double scale) {
        Dense.copy(image, nearest);
        double value = 0;
        for (int b = 0; b < blocks.count(); b++) {
            h.prox(b, 0, nearest);
            value += h.value(b, nearest);
        }
        relativeViolation = 0;
        squaredViolation = 0;
        pricedViolation = 0;
        if (!Arrays.equals(image, nearest)) {
            measureViolations(x, image, y, scale);
        }
        return value;
    }

    private void measureViolations(double[] x, double[] image, double[] y, double scale) {
        allowedBreaches(x);
        double[] terms = scratch;
        for (int i = 0; i < terms.length; i++) {
            double violation = Math.abs(image[i] - nearest[i]);
            pricedViolation += violation * Math.abs(y[i]);
            if (!(violation <= allowed[i])) {
                double own = Math.max(floors[i], Math.max(TERM_SHARE * terms[i], Math.abs(nearest[i])));
                relativeViolation =
                        Math.max(relativeViolation, violation / (Double.isNaN(scale) ? own : Math.min(own, scale)));
                squaredViolation += violation * violation;
            }
        }
        constrains |= relativeViolation > 0;
    }

    /**
     * The largest violation of each row that counts as rounding error, valid until the next call. The rows of a block share one value, which
     * has a floor for rows whose terms all tend to 0. Leaves Σⱼ|aᵢⱼxⱼ| in {@link #scratch}.
     */
    double[] allowedBreaches(double[] x) {
        if (allowed.length == 0) {
            allowed = new double[floors.length];
            matrix.forEach((i, j, entry) -> floors[i] = Math.max(floors[i], Math.abs(entry)));
            Arrays.setAll(floors, i -> floors[i] == 0 ? 1 : Math.min(1, floors[i]));
        }
        double[] terms = rowTerms(matrix, x, scratch);
        double unit = Math.min(1, Dense.maxAbs(x));
        for (int b = 0; b < blocks.count(); b++) {
            double size = 0;
            for (int i = blocks.first(b); i < blocks.end(b); i++) {
                size = Math.max(size, Math.max(terms[i], unit * floors[i]));
            }
            Arrays.fill(allowed, blocks.first(b), blocks.end(b), ROUNDING * size);
        }
        return allowed;
    }

    /** Writes Σⱼ|aᵢⱼxⱼ| of each row to {@code terms}, and returns it. */
    static double[] rowTerms(Matrix matrix, double[] x, double[] terms) {
        Arrays.fill(terms, 0);
        Column column = new Column();
        for (int j = 0; j < x.length; j++) {
            if (x[j] != 0) {
                matrix.load(j, column);
                for (int k = 0; k < column.count(); k++) {
                    terms[column.row(k)] += Math.abs(column.value(k) * x[j]);
                }
            }
        }
        return terms;
    }

    /** Column j, until the next call. */
    Column column(int j) {
        matrix.load(j, view);
        return view;
    }

    /** The Fenchel-Young gap of the point last evaluated and t · y. */
    double gap(double[] y, double t) {
        for (int i = 0; i < scratch.length; i++) {
            scratch[i] = t * y[i];
        }
        double gap = 0;
        for (int b = 0; b < blocks.count(); b++) {
            gap += h.gap(b, nearest, scratch);
        }
        return gap;
    }

    /** The term's share of the paper's smoothed gap with parameter β: H smoothed around y, + H*(y) − yᵀ · image. */
    double smoothedGap(double[] image, double[] y, double beta) {
        double gap = 0;
        for (int b = 0; b < blocks.count(); b++) {
            for (int i = blocks.first(b); i < blocks.end(b); i++) {
                scratch[i] = image[i] + beta * y[i];
            }
            h.prox(b, beta, scratch);
            gap += h.gap(b, scratch, y);
            for (int i = blocks.first(b); i < blocks.end(b); i++) {
                gap += (image[i] - scratch[i]) * (image[i] - scratch[i]) / (2 * beta);
            }
        }
        return gap;
    }

    /** The largest violation relative to its row's size. */
    double relativeViolation() {
        return relativeViolation;
    }

    double squaredViolation() {
        return squaredViolation;
    }

    /** Σ|yᵢ| · violationᵢ. */
    double pricedViolation() {
        return pricedViolation;
    }

    /** Whether a constraint may bind at the point last evaluated: it is a cone, or a row lies within tol of an end. */
    boolean binds(double tol) {
        if (!constrains) {
            return false;
        }
        for (int b = 0; b < blocks.count(); b++) {
            Piecewise atom = h.scalar(b);
            double value = nearest[blocks.first(b)];
            if (atom == null || Math.min(value - atom.lower(), atom.upper() - value) <= tol * (1 + Math.abs(value))) {
                return true;
            }
        }
        return false;
    }

    /** Whether the term is known to hold a constraint. */
    boolean constrains() {
        return constrains;
    }
}
