package ordinate.solver.certificate;

/** The numbers that a {@link Certificate} is expected to have. They guide a method; they prove nothing, and give no status. */
public record Forecast(double objective, double error, double target, double infeasibility, double shrinkage) {}
