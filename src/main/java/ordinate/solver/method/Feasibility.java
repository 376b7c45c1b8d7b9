package ordinate.solver.method;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Numbers;
import ordinate.atom.Piecewise;
import ordinate.atom.ProxAtom;
import ordinate.linalg.Dense;
import ordinate.problem.AtomSum;
import ordinate.problem.Blocks;
import ordinate.problem.Problem;
import ordinate.problem.Structure;
import ordinate.problem.Term;

/** A problem's constraints without its objective. A ray of descent means {@code UNBOUNDED} only if they can be met. */
final class Feasibility {
    private Feasibility() {}

    static Problem of(Structure structure) {
        Problem.Builder builder = Problem.builder(structure.g().blocks().rows()).g(domain(structure.g()));
        structure.h().forEach(sum -> builder.h(domain(sum).matrix(sum.matrix())));
        return builder.build();
    }

    private static Term domain(AtomSum sum) {
        Blocks blocks = sum.blocks();
        return Term.of(IntStream.range(0, blocks.count())
                        .mapToObj(b -> indicator(sum.proxAtom(b)))
                        .toArray(Atom[]::new))
                .blocks(starts(blocks))
                .scale(IntStream.range(0, blocks.count())
                        .mapToDouble(sum::scale)
                        .toArray())
                .offset(IntStream.range(0, blocks.rows())
                        .mapToDouble(sum::offset)
                        .toArray());
    }

    /** The blocks, as {@link Term#blocks} takes them. */
    static int[] starts(Blocks blocks) {
        return IntStream.rangeClosed(0, blocks.count())
                .map(b -> b == 0 ? 0 : blocks.end(b - 1))
                .toArray();
    }

    /** The indicator of an atom's domain. */
    static Atom indicator(ProxAtom atom) {
        return atom instanceof Piecewise scalar ? Atoms.interval(scalar.lower(), scalar.upper()) : new Domain(atom);
    }

    private record Domain(ProxAtom atom) implements ProxAtom {
        @Override
        public double value(double[] x, int from, int to) {
            return 0;
        }

        @Override
        public double conjugate(double[] y, int from, int to) {
            double[] bounded = Arrays.copyOfRange(y, from, to);
            double support = atom.domainSupport(bounded, 0, bounded.length);
            double norm = Dense.norm(y, from, to);
            return IntStream.range(from, to).allMatch(i -> Math.abs(y[i] - bounded[i - from]) <= Numbers.EDGE * norm)
                    ? support
                    : Numbers.INFINITY;
        }

        @Override
        public void projectOnConjugateDomain(double[] y, int from, int to) {
            atom.domainSupport(y, from, to);
        }

        @Override
        public void prox(double step, double[] x, int from, int to) {
            atom.prox(0, x, from, to);
        }

        @Override
        public double domainSupport(double[] y, int from, int to) {
            return atom.domainSupport(y, from, to);
        }
    }
}
