package ordinate.ml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import ordinate.Jvm;
import ordinate.ObjectStore;
import ordinate.Sparks;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Meters;
import ordinate.spark.storage.Checkpoint;
import ordinate.spark.storage.Pieces;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A fit with a {@code checkpointDir} goes on from its finished work. */
class ResumeTest {
    private static final int KEYS = 40;

    @TempDir
    Path folder;

    private static Dataset<Row> data() {
        return Sparks.sample(400, 6).selectExpr("*", "date_add(date'2024-01-01', id % " + KEYS + ") AS day");
    }

    private static OrdinateRegressor sweep() {
        return new OrdinateRegressor()
                .setNumRegParams(12)
                .setRegParamMinRatio(0.01)
                .setNumFolds(3)
                .setTol(1e-10);
    }

    private static KeyedEstimator keyed(String folder) {
        return new KeyedEstimator(
                        new OrdinateRegressor().setRegParam(0.1).setTol(1e-10).setCheckpointDir(folder))
                .setKeyCols("day");
    }

    private record Counted<T>(T result, long fits) {
        static <T> Counted<T> of(Supplier<T> work) {
            long before = Meters.SOLVES.sum();
            return new Counted<>(work.get(), Meters.SOLVES.sum() - before);
        }
    }

    /** Runs a keyed fit or a sweep, which hangs after so many changes to its checkpoint. */
    static final class Driver {
        private static final AtomicInteger CHANGES_LEFT = new AtomicInteger();

        public static void main(String[] args) {
            String checkpoint = ObjectStore.uri(Path.of(args[0]));
            ObjectStore.observer = () -> {
                if (CHANGES_LEFT.decrementAndGet() <= 0) {
                    System.out.println("hanging");
                    while (true) {
                        LockSupport.park();
                    }
                }
            };
            CHANGES_LEFT.set(Integer.parseInt(args[2]));
            if (args[1].equals("keyed")) {
                keyed(checkpoint).fit(data());
            } else {
                sweep().setCheckpointDir(checkpoint).fit(data());
            }
        }
    }

    private void killHalfWay(String fit, int changes) throws IOException, InterruptedException {
        Process driver = Jvm.start(
                List.of("@conf/jvm.options", "-XX:TieredStopAtLevel=1", "-Dspark.testing.reservedMemory=0"),
                Driver.class,
                folder.toString(),
                fit,
                String.valueOf(changes));
        try {
            assertThat(driver.inputReader(UTF_8).lines().anyMatch("hanging"::equals))
                    .isTrue();
        } finally {
            driver.destroyForcibly();
        }
        assertThat(driver.waitFor()).as("the exit code of SIGKILL").isEqualTo(137);
    }

    @Test
    void aKilledSweepGoesOnWithItsRowsInAnotherOrder() throws Exception {
        killHalfWay("sweep", 44);
        var whole = Counted.of(() -> sweep().fit(data()));
        Dataset<Row> shuffled = data().sort("label").repartition(3);
        var resumed =
                Counted.of(() -> sweep().setCheckpointDir(folder.toString()).fit(shuffled));
        assertThat(resumed.fits()).isBetween(1L, whole.fits() - 16);
        assertSameSweep(resumed.result(), whole.result());
    }

    private static void assertSameSweep(OrdinateRegressionModel resumed, OrdinateRegressionModel whole) {
        assertThat(resumed.certificate().status().isOptimal()).isTrue();
        assertThat(resumed.getRegParam()).isCloseTo(whole.getRegParam(), within(1e-9));
        assertThat(resumed.coefficients().toArray())
                .containsExactly(whole.coefficients().toArray(), within(1e-4));
        assertThat(doubles(resumed.scores(), "mean")).containsExactly(doubles(whole.scores(), "mean"), within(1e-4));
    }

    @Test
    void aKilledKeyedFitSkipsItsFinishedKeys() throws Exception {
        killHalfWay("keyed", 16);
        Dataset<Row> whole = keyed("").fit(data()).models().sort("day");
        var resumed = Counted.of(() ->
                keyed(folder.toString()).fit(data().sort("label")).models().sort("day"));
        assertThat(resumed.fits()).isBetween(1L, KEYS - 5L);
        assertThat(values(resumed.result(), "day")).isEqualTo(values(whole, "day"));
        assertThat(values(resumed.result(), "status")).containsOnly("OPTIMAL");
        assertThat(doubles(resumed.result(), "objective")).containsExactly(doubles(whole, "objective"), within(1e-8));
        assertThat(Counted.of(() -> keyed(folder.toString()).fit(data())).fits())
                .isZero();

        Dataset<Row> changed = data().withColumn("label", functions.expr("if(id = 7, label + 1e-9, label)"));
        assertThatThrownBy(() -> keyed(folder.toString()).fit(changed))
                .hasMessageContainingAll("checkpointDir", "the data differs");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rows", "columns"})
    void aTornPieceIsRedoneUnderAnyStrategy(String strategy) throws IOException {
        OrdinateRegressor sweep = sweep().setNumRegParams(6);
        OrdinateRegressionModel whole = sweep.fit(data());
        sweep.setCheckpointDir(folder.toString()).setStrategy(strategy);
        assertSameSweep(sweep.fit(data()), whole);
        assertThat(Counted.of(() -> sweep.fit(data())).fits()).isZero();
        try (Stream<Path> files = Files.walk(folder)) {
            Path piece = files.filter(file -> file.toString().matches(".*slices.*piece"))
                    .findFirst()
                    .orElseThrow();
            Files.write(piece, Arrays.copyOf(Files.readAllBytes(piece), (int) Files.size(piece) - 40));
        }
        var repaired = Counted.of(() -> sweep.setStrategy("broadcast").fit(data()));
        assertThat(repaired.fits()).isBetween(1L, 8L);
        assertSameSweep(repaired.result(), whole);
    }

    @Test
    void otherDataAndParametersAreRefusedByName() {
        OrdinateRegressor path =
                new OrdinateRegressor().setNumRegParams(5).setMaxNonzeros(2).setCheckpointDir(folder.toString());
        double[] regParams = doubles(path.path(data()), "regParam");
        assertThat(doubles(path.setPredictionCol("other").path(data()), "regParam"))
                .isEqualTo(regParams)
                .hasSizeLessThan(5);
        assertThatThrownBy(() -> path.path(data().where("id > 0")))
                .hasMessageContainingAll(folder.toString(), "399 rows in place of 400");
        assertThatThrownBy(
                        () -> path.path(data().withColumn("label", functions.expr("if(id = 7, label + 1e-9, label)"))))
                .hasMessageContaining("the data differs");
        assertThatThrownBy(() -> path.setElasticNetParam(0.5).path(data()))
                .hasMessageContaining("elasticNetParam was 1.0 and is now 0.5")
                .hasMessageNotContaining("data differs");
    }

    @Test
    void oneBlendDoesNotResumeTheWorkOfAllBlends() {
        OrdinateRegressor relaxed =
                new OrdinateRegressor().setNumRegParams(2).setRelax(true).setCheckpointDir(folder.toString());
        relaxed.path(data());
        assertThatThrownBy(() -> relaxed.setRelaxBlend(1).path(data()))
                .hasMessageContainingAll(folder.toString(), "relaxBlend");
    }

    private static final class Foreign implements Serializable {
        private static final long serialVersionUID = 1L;

        private void readObject(ObjectInputStream in) {
            throw new AssertionError("read from " + in);
        }
    }

    @Test
    void aPieceMakesNoForeignClassAndServesOnlyItsOwnFingerprint() throws IOException {
        try (Cluster cluster = new Cluster(session())) {
            Checkpoint checkpoint = new Checkpoint(folder.toString(), Map.of());
            Pieces pieces = checkpoint.open(cluster, 1, 1);
            pieces.add("a", List.of(new Foreign()));
            pieces.add("b", List.of("work"));
            assertThat(pieces.read(pieces.names().get(0), Object.class)).isEmpty();
            assertThat(pieces.read(pieces.names().get(1), String.class)).containsExactly("work");
            Files.delete(folder.resolve("fingerprint.json"));
            assertThat(checkpoint.open(cluster, 1, 2).read(pieces.names().get(1), String.class))
                    .isEmpty();
        }
    }

    @Test
    void anImputedMeanDoesNotDependOnTheOrderOfTheRows() {
        Dataset<Row> gappy = data().selectExpr("id", "label", "if(id % 9 = 0, null, count / 7 + label) AS x");
        OrdinateRegressor fit = new OrdinateRegressor()
                .setFeatureCols("x")
                .setMissing("impute")
                .setRegParam(0.1)
                .setCheckpointDir(folder.toString());
        fit.fit(gappy);
        assertThat(Counted.of(() -> fit.fit(gappy.sort("x").repartition(5))).fits())
                .isZero();
    }
}
