package ordinate.solver;

/** A way to minimise an {@link Iterate}. It keeps its state, so each solve starts where the last one ended. */
abstract sealed class Method permits WorkingSetMethod, MultiplierMethod, CoordinateMethod {
    final Iterate objective;
    final Options options;
    final Budget budget;
    final Certifier certifier;

    Method(Iterate objective, Options options, Accuracy accuracy, Budget budget, boolean maySleep) {
        this.objective = objective;
        this.options = options;
        this.budget = budget;
        certifier = new Certifier(objective, accuracy, options.tol, budget, maySleep);
    }

    /** The name in the {@code algorithm} column. */
    abstract String name();

    /** Solves with the penalty multiplied by this factor. {@code UNBOUNDED} here only says that there is a ray. */
    abstract Outcome solve(double factor);

    /** Forgets what was learnt from the points so far, because the objective has been moved to another. */
    abstract void restart();

    final Outcome end(Status status, Certificate certificate, String message) {
        return new Outcome(
                status,
                certificate.objective(),
                certificate.gap(),
                certificate.primalInfeasibility(),
                certificate.dualInfeasibility(),
                message,
                budget.epochs(),
                budget.seconds());
    }

    final boolean isFinal(Certificate certificate) {
        return certificate.isOptimal() || certificate.overflowed() || budget.exhausted();
    }

    /** The end of a solve that is optimal, has overflowed, has met a limit, or else has stalled. */
    final Outcome conclude(Certificate certificate) {
        if (certificate.overflowed()) {
            return end(
                    Status.NUMERICAL_ERROR, certificate, "the objective or its gradient overflowed; rescale the data");
        }
        Certificate best = certificate;
        if (!best.isOptimal()) {
            objective.resetCandidates();
            best = certifier.certify(true);
        }
        if (best.isOptimal()) {
            return end(Status.OPTIMAL, best, "");
        }
        return budget.exhausted()
                ? end(budget.limit(), best, "")
                : end(
                        Status.NUMERICAL_ERROR,
                        best,
                        "rounding errors stop the progress before tol is met; rescale the data or raise tol");
    }
}
