package ordinate.solver.method;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Cone;
import ordinate.atom.GroupNorm;
import ordinate.atom.Piecewise;
import ordinate.atom.ProxAtom;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.AtomSum;
import ordinate.problem.Blocks;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Options;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Judge;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import org.jspecify.annotations.Nullable;

/**
 * Finds a point near x that meets the constraints up to rounding, by iterative refinement. With ε the size of the breach, each round
 * solves for z in: minimise ½‖z‖² subject to x + ε·z meeting the constraints. That problem is magnified by 1/ε, so an ordinary
 * tolerance on it gains six more digits. It has no loss, and so costs nothing that grows with the data.
 */
final class Repair {
    /** Two rounds reach rounding level. The others are for constraints that the corrections newly violate. */
    private static final int ROUNDS = 4;

    /** The lower limit of a round's tolerance, which is relative to ε. */
    private static final double LEAST_TOL = 1e-7;

    private static final double MOST_TOL = 1e-2;

    /** The relative gap of a round, as the correction need not be the shortest. */
    private static final double GAP_SHARE = 0.1;

    /** The L1 weight on moving a variable off a kink, a bound or 0, which keeps it there unless no other can move. */
    private static final double KINK_WEIGHT = 100;

    /** A bound further away than this multiple of ε is left out of a round. */
    private static final double FAR = 1e9;

    /** Projecting ±DISTANT on a box gives its bounds. */
    private static final double DISTANT = 1e100;

    /** A round may cost this many times what the solver has spent, and at least some tenths of a second. */
    private static final double WORK_SHARE = 2;

    private static final double LEAST_WORK = 2e8;

    private static final Accuracy ACCURACY = new Accuracy() {
        @Override
        public double gap(double objective) {
            return GAP_SHARE * (1 + objective);
        }

        @Override
        public double violationScale(double[] z) {
            return 1;
        }

        @Override
        public boolean isAuxiliary() {
            return true;
        }
    };

    private final Iterate iterate;
    private final Judge judge;
    private final Budget budget;

    /** The work of the repairs so far, which is left out of the solver's work when a round's limit is set. */
    private double spent;

    Repair(Iterate iterate, Judge judge, Budget budget) {
        this.iterate = iterate;
        this.judge = judge;
        this.budget = budget;
    }

    /** Null if none was found. The start must lie in the domain of G. */
    double @Nullable [] nearestFeasible(double[] start) {
        double[] x = start.clone();
        for (int round = 0; ; round++) {
            Rows[] terms = IntStream.range(0, iterate.envelopes.length)
                    .filter(judge::constrains)
                    .mapToObj(p -> new Rows(p, x))
                    .toArray(Rows[]::new);
            double breach =
                    Arrays.stream(terms).mapToDouble(rows -> rows.breach).max().orElse(0);
            if (breach == 0) {
                return x;
            }
            double[] z = round < ROUNDS && breach < INFINITY ? solve(x, terms, breach) : null;
            if (z == null) {
                return null;
            }
            Dense.axpy(breach, z, x);
            for (int b = 0; b < iterate.blocks.count(); b++) {
                iterate.g.prox(b, 0, x);
            }
        }
    }

    private double @Nullable [] solve(double[] x, Rows[] terms, double breach) {
        double leastAllowance = Arrays.stream(terms)
                .mapToDouble(rows -> rows.leastAllowance)
                .min()
                .orElse(0);
        double tol = clip(0.25 * leastAllowance / breach, LEAST_TOL, MOST_TOL);
        Problem.Builder problem = Problem.builder(x.length).g(moves(x, breach));
        for (Rows rows : terms) {
            problem.h(rows.magnified(breach, tol));
        }
        Options options = Options.defaults().tol(tol).maxSeconds(budget.maxSeconds());
        SolverCore solver = new SolverCore(problem.build(), options, budget.cancellation(), ACCURACY);
        boolean solved = solver.solveFor(budget, Math.max(LEAST_WORK, WORK_SHARE * (budget.work() - spent)))
                .status()
                .isOptimal();
        budget.spend(solver.work());
        spent += solver.work();
        return solved ? solver.x().toArray() : null;
    }

    /** ½‖z‖², for the z that keep x + ε·z in the domain of G. A block whose domain is a box is split into its variables. */
    private Term moves(double[] x, double breach) {
        Blocks blocks = iterate.blocks;
        AtomSum g = iterate.structure.g();
        double[] lower = Dense.filled(x.length, -DISTANT);
        double[] upper = Dense.filled(x.length, DISTANT);
        List<Atom> atoms = new ArrayList<>();
        IntList starts = new IntList();
        for (int b = 0; b < blocks.count(); b++) {
            ProxAtom atom = g.proxAtom(b);
            if (atom instanceof Piecewise || atom instanceof GroupNorm) {
                iterate.g.prox(b, 0, lower);
                iterate.g.prox(b, 0, upper);
                Piecewise scalar = iterate.g.scalar(b);
                for (int j = blocks.first(b); j < blocks.end(b); j++) {
                    boolean atKink = scalar != null && scalar.slopeBelow(x[j]) < scalar.slopeAbove(x[j]);
                    double slope = atKink || x[j] == 0 || x[j] <= lower[j] || x[j] >= upper[j] ? KINK_WEIGHT : 0;
                    starts.add(j);
                    atoms.add(new Piecewise(
                            "move",
                            1,
                            -slope,
                            slope,
                            lowerEnd(lower[j] - x[j], breach),
                            upperEnd(upper[j] - x[j], breach)));
                }
            } else {
                double scale = g.scale(b);
                double[] centre = IntStream.range(blocks.first(b), blocks.end(b))
                        .mapToDouble(j -> scale * x[j] - g.offset(j))
                        .toArray();
                starts.add(blocks.first(b));
                atoms.add(new BlockMove(atom, centre, scale * breach));
            }
        }
        starts.add(x.length);
        return Term.of(atoms.toArray(new Atom[0])).blocks(starts.toArray());
    }

    private static double lowerEnd(double distance, double unit) {
        return distance < -FAR * unit ? -INFINITY : distance / unit;
    }

    private static double upperEnd(double distance, double unit) {
        return -lowerEnd(-distance, unit);
    }

    /** One term of h at x. Each block is measured in units of its largest entry. */
    private final class Rows {
        private final AtomSum sum;
        private final ProxSum h;
        private final double[] image;
        private final double[] allowed;
        private final double[] units;

        /** The largest violation that is more than rounding. */
        double breach;

        /** The smallest rounding allowance of any row. */
        double leastAllowance = INFINITY;

        Rows(int term, double[] x) {
            sum = iterate.structure.h().get(term);
            h = iterate.envelopes[term].h;
            image = sum.matrix().times(x);
            allowed = judge.allowedBreaches(term, x);
            int[] owners = h.blocks.owners();
            double[] largest = new double[h.blocks.count()];
            sum.matrix().forEach((i, j, entry) -> largest[owners[i]] = Math.max(largest[owners[i]], Math.abs(entry)));
            units = IntStream.of(owners)
                    .mapToDouble(b -> largest[b] > 0 ? largest[b] : 1)
                    .toArray();
            double[] nearest = image.clone();
            for (int b = 0; b < largest.length; b++) {
                h.prox(b, 0, nearest);
            }
            for (int i = 0; i < image.length; i++) {
                double violation = Math.abs(image[i] - nearest[i]);
                breach = Math.max(breach, violation <= allowed[i] ? 0 : violation / units[i]);
                leastAllowance = Math.min(leastAllowance, allowed[i] / units[i]);
            }
        }

        /** The constraints on z. */
        Term magnified(double breach, double tol) {
            Blocks blocks = h.blocks;
            Atom[] atoms = new Atom[blocks.count()];
            double[] scales = Dense.filled(atoms.length, 1);
            double[] offsets = new double[image.length];
            for (int b = 0; b < atoms.length; b++) {
                Piecewise scalar = h.scalar(b);
                int first = blocks.first(b);
                double unit = breach * units[first];
                if (scalar != null) {
                    // Dependent rows contradict each other by their rounding, which must not be magnified past tol.
                    double room = allowed[first] > tol * unit ? 0.5 * allowed[first] : 0;
                    atoms[b] = Atoms.interval(
                            lowerEnd(scalar.lower() - image[first] - room, unit),
                            upperEnd(scalar.upper() - image[first] + room, unit));
                } else {
                    ProxAtom atom = sum.proxAtom(b);
                    atoms[b] = atom instanceof Cone ? atom : Feasibility.indicator(atom);
                    scales[b] = sum.scale(b) * unit;
                    for (int i = first; i < blocks.end(b); i++) {
                        offsets[i] = sum.offset(i) - sum.scale(b) * image[i];
                    }
                }
            }
            return Term.of(atoms)
                    .blocks(Feasibility.starts(blocks))
                    .scale(scales)
                    .offset(offsets)
                    .matrix(ColumnBlock.of(
                            image.length,
                            sum.matrix().columns(),
                            sink -> sum.matrix().forEach((i, j, entry) -> sink.accept(i, j, entry / units[i]))));
        }
    }

    /** ½‖z‖², for the z that keep centre + scale · z in the domain of an atom. */
    @SuppressWarnings("ArrayRecordComponent")
    private record BlockMove(ProxAtom atom, double[] centre, double scale) implements ProxAtom {
        @Override
        public double value(double[] z, int from, int to) {
            return 0.5 * Math.pow(Dense.norm(z, from, to), 2);
        }

        @Override
        public double conjugate(double[] y, int from, int to) {
            double[] slope = Arrays.copyOfRange(y, from, to);
            double[] best = slope.clone();
            prox(0, best, 0, best.length);
            return Dense.dot(slope, best) - value(best, 0, best.length);
        }

        @Override
        public void prox(double step, double[] z, int from, int to) {
            double[] point = new double[centre.length];
            for (int k = 0; k < point.length; k++) {
                z[from + k] /= 1 + step;
                point[k] = centre[k] + scale * z[from + k];
            }
            double[] nearest = point.clone();
            atom.prox(0, nearest, 0, nearest.length);
            double rounding = EDGE * Dense.maxAbs(point);
            for (int k = 0; k < point.length; k++) {
                // A move within the rounding of the point would be magnified into a breach of the domain.
                if (Math.abs(nearest[k] - point[k]) > rounding) {
                    z[from + k] = (nearest[k] - centre[k]) / scale;
                }
            }
        }
    }
}
