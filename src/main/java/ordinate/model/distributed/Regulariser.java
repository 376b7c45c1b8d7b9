package ordinate.model.distributed;

import ordinate.model.penalty.PenaltyTerms;
import ordinate.problem.AtomSum;
import ordinate.problem.Structure;
import ordinate.solver.function.ProxSum;

/** A model's penalty and constraints at one strength: a problem without its loss. */
record Regulariser(PenaltyTerms.Strength strength, Structure structure, ProxSum g) {
    static Regulariser of(RowModel model, PenaltyTerms.Strength strength) {
        Structure structure = model.penalty(strength).build().structure();
        return new Regulariser(strength, structure, new ProxSum(structure.g()));
    }

    boolean isSeparable() {
        return structure.h().isEmpty() && g.blocks.largest() == 1;
    }

    /** The change of the penalty between two points that meet the constraints. */
    double change(double[] from, double[] to) {
        double change = 0;
        for (int b = 0; b < g.blocks.count(); b++) {
            change += g.change(b, from, to);
        }
        for (AtomSum term : structure.h()) {
            ProxSum h = new ProxSum(term);
            h.setFactor(term.isPenalty() ? g.factor() : 1);
            double[] before = term.matrix().times(from);
            double[] after = term.matrix().times(to);
            for (int b = 0; b < h.blocks.count(); b++) {
                change += h.change(b, before, after);
            }
        }
        return change;
    }

    /** The number of multipliers. */
    int duals() {
        return structure.h().stream().mapToInt(term -> term.blocks().rows()).sum();
    }
}
