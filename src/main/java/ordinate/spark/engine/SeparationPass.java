package ordinate.spark.engine;

import java.util.List;
import ordinate.model.design.Fit;
import ordinate.model.local.Separation;
import ordinate.spark.assemble.Observations;
import ordinate.spark.plan.PathSpec;

/** Whether an unpenalised fit separates the classes on all the rows. */
record SeparationPass(Fit fit, int label) implements RowPasses.Sums<boolean[]> {
    /** The fit, with a message if it does. */
    static Fit note(RowPasses passes, PathSpec work, Fit fit) {
        boolean separates = Separation.isPossible(work.spec(), fit)
                && passes.run(
                                "checking whether the classes are separable",
                                new SeparationPass(fit, work.label()),
                                1,
                                64)
                        .get(0)[0];
        return separates ? Separation.noted(fit) : fit;
    }

    @Override
    public List<boolean[]> zero() {
        return List.of(new boolean[] {true});
    }

    @Override
    public void add(RowPasses.Rows rows, List<boolean[]> sums) {
        Observations own = rows.observations();
        sums.get(0)[0] = sums.get(0)[0] && Separation.holds(fit, rows.features(), own.labels()[label], own.weights());
    }

    @Override
    public boolean usesFolds() {
        return false;
    }

    @Override
    public boolean[] merge(boolean[] first, boolean[] second) {
        return first[0] ? second : first;
    }
}
