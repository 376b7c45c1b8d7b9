package ordinate.model.distributed;

import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.method.SolverCore;

record Old(double[] x, double[] y, Outcome outcome) {
    static Old of(SolverCore s, double f) {
        Outcome o = s.solve(f);
        return new Old(s.x().toArray(), s.y(), o);
    }

    Status status() {
        return outcome.status();
    }

    double gap() {
        return outcome.gap();
    }

    double objective() {
        return outcome.objective();
    }
}
