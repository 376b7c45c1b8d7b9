package ordinate.bench;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import ordinate.linalg.SparsePoint;
import ordinate.model.loss.Losses;
import ordinate.scoring.Scorer;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import ordinate.scoring.model.Inputs;
import ordinate.scoring.model.KeyedFit;
import ordinate.scoring.model.ModelWriter;
import ordinate.scoring.model.Predictor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** {@link Scorer} on raw rows of 20 columns: 10 numbers, 9 of 50 levels, and a date. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SampleTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(1)
public class ScoredRow {
    /** The rows are taken in turn, so that no branch can be learned. */
    private static final int ROWS = 1 << 10;

    @Param({"typed", "text"})
    public String cells = "";

    private final List<Map<String, Object>> rows = new ArrayList<>();
    private Scorer scorer;
    private int next;

    @Setup
    public void build() throws IOException {
        List<String> levels = IntStream.range(0, 50).mapToObj(k -> "level " + k).toList();
        List<Variable> variables = new ArrayList<>();
        IntStream.range(0, 10)
                .forEach(k -> variables.add(Variable.ofNumbers("x" + k, Variable.Type.NUMBER, 0.5, true)));
        IntStream.range(0, 9).forEach(k -> variables.add(Variable.ofLevels("c" + k, levels)));
        variables.add(Variable.of("day", Variable.Type.DATE));
        SplittableRandom random = new SplittableRandom(1);
        scorer = exported(Encoding.ofEach(variables), random);
        for (int i = 0; i < ROWS; i++) {
            Map<String, Object> row = new HashMap<>();
            for (Variable variable : variables) {
                Object cell =
                        switch (variable.type()) {
                            case NUMBER -> random.nextInt(100_000) / 100.0;
                            case LEVELS -> "level " + random.nextInt(levels.size());
                            case DATE -> LocalDate.ofEpochDay(random.nextInt(20_000));
                        };
                row.put(variable.name(), cells.equals("text") ? cell.toString() : cell);
            }
            rows.add(row);
        }
    }

    private static Scorer exported(Encoding encoding, SplittableRandom random) throws IOException {
        SparsePoint beta =
                SparsePoint.of(random.doubles(encoding.width(), -1e-4, 1e-4).toArray());
        Predictor fit = new Predictor(Losses.named("poisson"), List.of(), new double[] {-2}, beta);
        Inputs inputs = new Inputs(encoding, encoding.featureCols(), "", "", Missing.IMPUTE, UnseenLevels.IGNORE);
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        new ModelWriter(inputs, List.of(), new double[0], null)
                .write(List.of(new KeyedFit(List.of(), fit)).iterator(), List.of(), json);
        return Scorer.load(new ByteArrayInputStream(json.toByteArray()), "the model");
    }

    @Benchmark
    public Object predict() {
        next = (next + 1) % ROWS;
        return scorer.predict(rows.get(next));
    }
}
