package ordinate.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import ordinate.atom.Atoms;
import ordinate.examples.PaperProblems;
import ordinate.format.Json;
import ordinate.linalg.Dense;
import ordinate.linalg.DoubleList;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import ordinate.ml.param.Values;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.Targets;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.Penalty;
import ordinate.problem.Problem;
import ordinate.problem.Term;
import ordinate.solver.Algorithm;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Restart;
import ordinate.solver.Solution;
import ordinate.solver.Solver;

/**
 * Times Ordinate on one thread. Each line of its input is a case's folder, a variant and a tolerance; it answers with the
 * seconds, and leaves the coefficients in the folder. One JVM serves all cases, so that its call sites see every atom, as
 * an executor's do.
 */
public final class Worker {
    private final Path folder;
    private final Map<String, Object> about;
    private final double[] labels;
    private final double[] regParams;
    private final Features features;

    private Worker(Path folder) throws IOException {
        this.folder = folder;
        try (InputStream in = Files.newInputStream(folder.resolve("case.json"))) {
            about = Json.readObject(in, "case.json");
        }
        labels = Exchange.read(folder.resolve("labels"));
        regParams = Exchange.read(folder.resolve("grid"));
        features = Features.of(Exchange.matrix(folder, labels.length));
        if (text("loss").equals("hinge")) {
            // Every solver gets the data in its best layout, which for an SVM is by rows.
            features.transposed(flag("intercept"));
        }
    }

    public static void main(String[] args) throws IOException {
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        Worker worker = null;
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.split("\t", -1);
            if (worker == null || !worker.folder.equals(Path.of(words[0]))) {
                worker = new Worker(Path.of(words[0]));
                System.gc();
            }
            System.out.println(worker.run(words[1], Double.parseDouble(words[2])));
        }
    }

    private String text(String key) {
        return (String) about.get(key);
    }

    private boolean flag(String key) {
        return (Boolean) about.get(key);
    }

    private double number(String key) {
        return ((Number) about.get(key)).doubleValue();
    }

    private double[] numbers(String key) {
        return (double[]) about.get(key);
    }

    /** A variant is {@code model}, or an algorithm with +screening or +epochs after it if those are wanted. */
    private double run(String variant, double tolerance) throws IOException {
        List<Fit> fits = new ArrayList<>();
        double seconds = variant.equals("model") ? fitModel(tolerance, fits) : solveProblem(variant, tolerance, fits);
        DoubleList triplets = new DoubleList();
        for (int point = 0; point < fits.size(); point++) {
            SparsePoint beta = fits.get(point).coefficients();
            double[] intercepts = fits.get(point).intercepts();
            for (int k = 0; k < beta.indices().length + intercepts.length; k++) {
                boolean coefficient = k < beta.indices().length;
                triplets.add(point);
                triplets.add(coefficient ? beta.indices()[k] : beta.size() + k - beta.indices().length);
                triplets.add(coefficient ? beta.values()[k] : intercepts[k - beta.indices().length]);
            }
        }
        Exchange.write(folder.resolve("result"), triplets.toArray());
        return seconds;
    }

    private double fitModel(double tolerance, List<Fit> fits) {
        Loss loss = Losses.named(text("loss"));
        double[] none = {};
        int[] groups = Arrays.stream(numbers("groups")).mapToInt(id -> (int) id).toArray();
        ModelSpec spec = new ModelSpec(
                loss,
                Penalty.elasticNet(number("mix"), groups),
                Constraints.NONE,
                flag("intercept"),
                flag("standardize"));
        long start = System.nanoTime();
        Targets targets = Targets.weighted(labels, Dense.filled(labels.length, 1), none, (int) number("classes"));
        ModelFitter path =
                new ModelFitter(features, targets, spec, Options.defaults().tol(tolerance), Monitor.NONE);
        for (double regParam : regParams) {
            fits.add(path.fit(regParam));
        }
        return (System.nanoTime() - start) * 1e-9;
    }

    /** The paper's problems, through the public builder. With +epochs the "tolerance" is a number of epochs to run, with a gap after the last, as the peers have. */
    private double solveProblem(String variant, double tolerance, List<Fit> fits) {
        Options options = Options.defaults()
                .algorithm(Values.parse(variant.split("\\+", -1)[0], Algorithm.class))
                .screening(variant.contains("+screening"))
                .maxSeconds(number("cap"));
        options = variant.contains("+epochs")
                ? options.maxIter((long) tolerance)
                        .restart(Restart.ADAPTIVE, (int) tolerance)
                        .tol(1e-300)
                : options.tol(tolerance);
        boolean svm = text("loss").equals("hinge");
        Matrix rows = svm ? features.transposed(false).matrix() : features.matrix();
        long start = System.nanoTime();
        Solution solution = new Solver(svm ? dualSvm(rows) : regression(), options).solve();
        double seconds = (System.nanoTime() - start) * 1e-9;
        double[] beta = svm ? rows.times(solution.x()) : solution.x();
        fits.add(new Fit(
                regParams[0],
                new double[] {svm && flag("intercept") ? solution.y()[0] : 0},
                SparsePoint.of(beta),
                solution.outcome()));
        return seconds;
    }

    private Problem regression() {
        Matrix matrix = features.matrix();
        double weight = regParams[0] * labels.length;
        Problem.Builder problem = Problem.builder(matrix.columns())
                .f(Term.of(Atoms.SQUARE).matrix(matrix).offset(labels).weight(0.5))
                .g(Term.of(Atoms.ABS).weight(weight));
        int[] shape = Arrays.stream(numbers("tv_shape"))
                .mapToInt(length -> (int) length)
                .toArray();
        return shape.length == 0
                ? problem.build()
                : problem.h(PaperProblems.totalVariation(shape).weight(weight)).build();
    }

    /** In the variables yᵢαᵢ, so that the data needs no signs. */
    private Problem dualSvm(Matrix rows) {
        double[] signs = Arrays.stream(labels).map(label -> 2 * label - 1).toArray();
        double cost = 1 / (regParams[0] * labels.length);
        Problem.Builder problem = Problem.builder(labels.length)
                .f(Term.of(Atoms.SQUARE).matrix(rows).weight(0.5))
                .f(Term.of(Atoms.LINEAR)
                        .matrix(Matrix.ofRows(
                                Arrays.stream(signs).map(sign -> -sign).toArray())))
                .g(Term.of(Atoms.BOX_ZERO_ONE)
                        .scale(Arrays.stream(signs).map(sign -> sign / cost).toArray()));
        return flag("intercept")
                ? problem.h(Term.of(Atoms.EQ_CONST).matrix(Matrix.ofRows(Dense.filled(labels.length, 1))))
                        .build()
                : problem.build();
    }
}
