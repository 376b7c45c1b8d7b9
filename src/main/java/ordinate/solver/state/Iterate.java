package ordinate.solver.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.problem.Structure;
import ordinate.solver.function.ProxSum;

/** A problem at its current point: x, the penalty G, and the smooth terms. Methods read its arrays, and change them through it. */
public final class Iterate {
    public final double[] x;
    public final ProxSum g;
    public final Blocks blocks;
    public final SmoothTerm[] terms;
    public final EnvelopeTerm[] envelopes;
    public final Structure structure;

    /** Every block, in order. */
    public final IntList allBlocks;

    private final IntList nonzeros;

    /** Starts at x projected on the domain of G. Nothing is evaluated yet, as h has no dual steps. */
    public Iterate(Structure structure, double[] x, double[] y) {
        this.x = x.clone();
        g = new ProxSum(structure.g());
        blocks = g.blocks;
        this.structure = structure;
        List<SmoothTerm> all = new ArrayList<>();
        structure.f().forEach(sum -> all.add(new LossTerm(sum)));
        if (structure.quadratic() != null) {
            all.add(new QuadraticTerm(structure.quadratic()));
        }
        envelopes = structure.h().stream().map(EnvelopeTerm::new).toArray(EnvelopeTerm[]::new);
        all.addAll(Arrays.asList(envelopes));
        terms = all.toArray(new SmoothTerm[0]);
        allBlocks = IntList.range(blocks.count());
        nonzeros = IntList.range(x.length);
        moveTo(x, y);
    }

    public void moveTo(double[] point, double[] y) {
        Dense.copy(point, x);
        for (int b = 0; b < blocks.count(); b++) {
            g.prox(b, 0, x);
        }
        int at = 0;
        for (EnvelopeTerm envelope : envelopes) {
            System.arraycopy(y, at, envelope.multiplier, 0, envelope.multiplier.length);
            at += envelope.multiplier.length;
        }
    }

    /** Returns an action that restores the present dual points. It must run at the present x. */
    public Runnable saveDualPoints() {
        List<Runnable> restores =
                Arrays.stream(terms).map(SmoothTerm::saveDualPoint).toList();
        return () -> restores.forEach(Runnable::run);
    }

    /** Moves x to a point of the domain of G and evaluates there. The dual points stay, so their products with the data do too. */
    public void moveKeepingDualPoints(double[] point) {
        double[] step = new double[x.length];
        Dense.difference(point, x, step);
        for (SmoothTerm term : terms) {
            term.holdDualPoint(step);
        }
        Dense.copy(point, x);
        refresh(allBlocks);
    }

    /** The dual point of h, term after term. */
    public double[] y() {
        double[] y = new double[multipliers()];
        copyY(y);
        return y;
    }

    public void copyY(double[] y) {
        int at = 0;
        for (EnvelopeTerm envelope : envelopes) {
            System.arraycopy(envelope.dualPoint, 0, y, at, envelope.dualPoint.length);
            at += envelope.dualPoint.length;
        }
    }

    /** Writes ẏ, term after term. */
    public void copyMultipliers(double[] y) {
        int at = 0;
        for (EnvelopeTerm envelope : envelopes) {
            System.arraycopy(envelope.multiplier, 0, y, at, envelope.multiplier.length);
            at += envelope.multiplier.length;
        }
    }

    /** The number of rows of h. */
    public int multipliers() {
        int rows = 0;
        for (EnvelopeTerm envelope : envelopes) {
            rows += envelope.image.length;
        }
        return rows;
    }

    public void setFactor(double factor) {
        g.setFactor(factor);
        for (EnvelopeTerm envelope : envelopes) {
            envelope.h.setFactor(envelope.isPenalty ? factor : 1);
        }
    }

    public boolean isQuadratic() {
        return Arrays.stream(terms).allMatch(SmoothTerm::isQuadratic);
    }

    /** Computes every image afresh and evaluates there. x must be 0 outside {@code support}. */
    public void refresh(IntList support) {
        nonzeros.clear();
        for (int k = 0; k < support.size(); k++) {
            int b = support.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                if (x[j] != 0) {
                    nonzeros.add(j);
                }
            }
        }
        for (SmoothTerm term : terms) {
            term.computeImage(nonzeros, x);
        }
        evaluate();
    }

    public void evaluate() {
        for (SmoothTerm term : terms) {
            term.evaluate(x);
        }
    }

    /** The sum of the terms as last evaluated. */
    public double smoothValue() {
        double sum = 0;
        for (SmoothTerm term : terms) {
            sum += term.value();
        }
        return sum;
    }

    public void resetDualPoints() {
        for (SmoothTerm term : terms) {
            term.resetDualPoint();
        }
    }

    public int rows() {
        int rows = 0;
        for (SmoothTerm term : terms) {
            rows += term.image.length;
        }
        return rows;
    }

    /** Sets one variable. The images are stale until the caller has moved or refreshed them. */
    public void set(int j, double value) {
        x[j] = value;
    }

    /** As {@link #set}, for block b of a point. */
    public void setBlock(int b, double[] point) {
        System.arraycopy(point, blocks.first(b), x, blocks.first(b), blocks.size(b));
    }

    /** Moves block b into the domain of G. */
    public void project(int b) {
        g.prox(b, 0, x);
    }
}
