package ordinate.bench;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import ordinate.atom.Piecewise;
import ordinate.format.Lines;
import ordinate.format.MpsReader;
import ordinate.linalg.DoubleList;
import ordinate.linalg.Matrix;
import ordinate.ml.param.Values;
import ordinate.problem.AtomSum;
import ordinate.problem.Problem;
import ordinate.problem.Structure;
import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Solution;
import ordinate.solver.Solver;

/**
 * Solves MPS files: {@code FOLDER ALGORITHM SECONDS FILE…}. It prints a line with the status and the seconds of each, and leaves
 * its x and its data in the folder, for the harness to judge and for a peer to solve.
 */
public final class Programs {
    private Programs() {}

    public static void main(String[] args) throws IOException {
        Options options = Options.defaults()
                .algorithm(Values.parse(args[1], Algorithm.class))
                .maxIter(Long.MAX_VALUE)
                .maxSeconds(Double.parseDouble(args[2]));
        for (String name : Arrays.copyOfRange(args, 3, args.length)) {
            Path file = Path.of(name);
            Problem problem = read(file);
            Solution solution = new Solver(problem, options).solve();
            Path folder = Files.createDirectories(Path.of(args[0]).resolve(file.getFileName()));
            Exchange.write(folder.resolve("x"), solution.x());
            export(problem.structure(), folder);
            System.out.println(solution.status() + " " + solution.outcome().solveSeconds());
        }
    }

    private static Problem read(Path file) throws IOException {
        InputStream bytes = Files.newInputStream(file);
        try (Lines lines =
                new Lines(file.toString().endsWith(".gz") ? new GZIPInputStream(bytes) : bytes, file.toString())) {
            return MpsReader.read(lines, file.toString()).problem();
        }
    }

    private static void export(Structure problem, Path folder) throws IOException {
        Exchange.write(folder.resolve("constant"), new double[] {problem.constant()});
        Exchange.write(folder.resolve("columns"), intervals(problem.g()));
        Exchange.write(folder.resolve("rows"), intervals(problem.h().get(0)));
        Exchange.write(folder.resolve("A"), triplets(problem.h().get(0).matrix()));
        Exchange.write(
                folder.resolve("Q"),
                problem.quadratic() == null
                        ? new double[0]
                        : triplets(problem.quadratic().matrix()));
    }

    /** The lower end, the upper end and the cost of each. */
    private static double[] intervals(AtomSum sum) {
        DoubleList cells = new DoubleList();
        for (int b = 0; b < sum.blocks().count(); b++) {
            Piecewise atom = (Piecewise) sum.atom(b);
            cells.add(atom.lower());
            cells.add(atom.upper());
            cells.add(atom.valueAt(1));
        }
        return cells.toArray();
    }

    private static double[] triplets(Matrix matrix) {
        DoubleList cells = new DoubleList();
        matrix.forEach((i, j, entry) -> {
            cells.add(i);
            cells.add(j);
            cells.add(entry);
        });
        return cells.toArray();
    }
}
