package ordinate.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import ordinate.Randoms;
import org.junit.jupiter.api.Test;

class OneHotFieldsTest {
    private static final int ROWS = 2051;

    private final SplittableRandom random = new SplittableRandom(1);
    private final Matrix stored = Matrix.ofRows(Randoms.oneHot(random, ROWS, 2, 3, 40, 600));

    /** Scaled, and centred where dense, as a model's columns are. */
    private final Matrix matrix = new Matrix() {
        private static final long serialVersionUID = 1L;

        @Override
        public int rows() {
            return ROWS;
        }

        @Override
        public int columns() {
            return stored.columns();
        }

        @Override
        public void load(int j, Column view) {
            stored.load(j, view);
            view.transform(0.6, 1 + j % 3, 0);
        }
    };

    private final OneHotFields fields = OneHotFields.of(matrix);

    private Column column(int j) {
        Column column = new Column();
        matrix.load(j, column);
        return column;
    }

    @Test
    void fieldsAreFoundFromTheEntries() {
        assertThat(IntStream.range(0, fields.count()).map(f -> fields.get(f).size()))
                .containsExactly(2, 3, 40, 600);
        assertThat(fields.numberOf(0)).isEqualTo(-1);
    }

    @Test
    void passesByFieldGiveWhatSingleColumnsDo() {
        IntList some = new IntList();
        IntStream.range(0, matrix.columns()).filter(j -> j % 7 != 6).forEach(some::add);
        double[] v = Randoms.vector(random, ROWS);
        double[] x = Randoms.vector(random, matrix.columns());
        double[] dots = new double[x.length];
        double[] sum = v.clone();
        ColumnPasses passes = new ColumnPasses(matrix, fields);
        passes.addDots(some, 2, v, dots);
        passes.addColumns(some, x, sum);
        for (int j = 0; j < x.length; j++) {
            assertThat(dots[j]).isCloseTo(j % 7 == 6 ? 0 : 2 * column(j).dot(v), within(1e-10));
            column(j).addTo(sum, j % 7 == 6 ? 0 : -x[j]);
        }
        assertThat(sum).containsExactly(v, within(1e-12));
    }

    @Test
    void eachPairWithALevelEntersAGrowingGramMatrixOnce() {
        double[] weights = random.doubles(ROWS).toArray();
        FieldProducts products = new FieldProducts(fields);
        int[] order = IntStream.range(0, 60).map(slot -> (7 * slot + 9) % 60).toArray();
        Column[] columns = Arrays.stream(order).mapToObj(this::column).toArray(Column[]::new);
        double[][] gram = new double[order.length][order.length];
        IntList numbers = new IntList();
        Arrays.stream(order).forEach(numbers::add);
        for (int from = 0; from < order.length; from += 20) {
            products.addLowerTriangle(numbers, Arrays.copyOf(columns, from + 20), weights, from, gram, () -> {});
        }
        for (int a = 0; a < order.length; a++) {
            double[] weighted = new double[ROWS];
            columns[a].addWeightedTo(weighted, 1, weights);
            for (int b = 0; b <= a; b++) {
                boolean covered = FieldProducts.covers(fields, order[a], columns[a])
                        || FieldProducts.covers(fields, order[b], columns[b]);
                assertThat(gram[a][b])
                        .as("%d, %d", a, b)
                        .isCloseTo(covered ? columns[b].dot(weighted) : 0, within(1e-9));
            }
        }
    }
}
