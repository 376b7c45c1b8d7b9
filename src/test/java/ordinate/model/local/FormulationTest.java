package ordinate.model.local;

import static org.assertj.core.api.Assertions.assertThat;

import ordinate.model.design.Fit;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;

class FormulationTest {
    private static Fit attempt(double objective, double violation) {
        Outcome outcome = new Outcome(Status.ITERATION_LIMIT, objective, 1, violation, 0, "", 0, 0);
        return Fit.ofIntercepts(0, new double[] {objective}, 1, outcome);
    }

    @Test
    void aLowerObjectiveCountsOnlyWithoutALargerViolation() {
        assertThat(Formulation.better(attempt(1, 0), attempt(2, 0)).intercepts())
                .containsExactly(1);
        assertThat(Formulation.better(attempt(1, 0.5), attempt(2, 0)).intercepts())
                .containsExactly(2);
    }
}
