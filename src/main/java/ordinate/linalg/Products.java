package ordinate.linalg;

import static ordinate.linalg.Kernels.PANEL;
import static ordinate.linalg.Kernels.TILE;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * The products of many columns with a batch of vectors, which is the work of building a Gram matrix. Each entry that
 * is loaded serves several vectors: dense columns go through register tiles, sparse ones through an interleaved panel.
 */
public final class Products {
    /** Rows and columns per pass, so that a tile's vectors stay in the first-level cache and the band in the second. */
    private static final int CHUNK = 512;

    private static final int BAND = 64;

    private static final int MAX_BATCH = 4 * PANEL;
    private static final int BATCH_CELLS = 1 << 20;

    private final double[][] vectors;
    private final double[] sums = new double[TILE * TILE];
    private final Column[] tile = new Column[TILE];
    private double[] panel = {};

    /** For vectors of this length, in batches of about {@code wanted} at the most. */
    public Products(int rows, int wanted) {
        int batch = Math.min(Math.min(MAX_BATCH, wanted + PANEL - 1), BATCH_CELLS / Math.max(1, rows));
        vectors = new double[Math.max(PANEL, batch / PANEL * PANEL)][rows];
    }

    /** The batch, for the caller to fill. */
    public double[][] vectors() {
        return vectors;
    }

    /** out[outAt + k][c] += columns[c] · vectors[k], for c below {@code count} and k below {@code batch}. */
    public void addTo(Column[] columns, int count, int batch, double[][] out, int outAt) {
        addTo(columns, count, batch, out, outAt, count);
    }

    /** @param diagonal vector k needs no column past {@code diagonal} + k */
    private void addTo(Column[] columns, int count, int batch, double[][] out, int outAt, int diagonal) {
        long[] dense = new long[count];
        int denseCount = 0;
        for (int c = 0; c < count; c++) {
            if (columns[c].isDense()) {
                dense[denseCount++] = (long) columns[c].firstRow << 32 | c;
            }
        }
        Arrays.sort(dense, 0, denseCount);
        for (int from = 0, to = 0; from < denseCount; from = to) {
            while (to < denseCount && dense[to] >> 32 == dense[from] >> 32) {
                to++;
            }
            addDense(
                    columns,
                    Arrays.stream(dense, from, to).mapToInt(key -> (int) key).toArray(),
                    batch,
                    out,
                    outAt,
                    diagonal);
        }
        for (int first = 0; denseCount < count && first < batch; first += PANEL) {
            addSparse(columns, count, first, Math.min(PANEL, batch - first), out, outAt);
        }
    }

    /** Hands over each line j of the weighted Gram matrix of some columns. Its entries up to j are valid, until the next is handed over. */
    public void forEachGramLine(Column[] columns, double[] weights, ObjIntConsumer<double[]> lines) {
        double[][] out = new double[vectors.length][columns.length];
        for (int first = 0; first < columns.length; first += vectors.length) {
            int batch = Math.min(vectors.length, columns.length - first);
            for (int k = 0; k < batch; k++) {
                Arrays.fill(vectors[k], 0, weights.length, 0);
                Arrays.fill(out[k], 0);
                columns[first + k].addWeightedTo(vectors[k], 1, weights);
            }
            addTo(columns, first + batch, batch, out, 0, first);
            for (int k = 0; k < batch; k++) {
                lines.accept(out[k], first + k);
            }
        }
    }

    private void addDense(Column[] columns, int[] chosen, int batch, double[][] out, int outAt, int diagonal) {
        int rows = columns[chosen[0]].count;
        for (int from = 0; from < rows; from += CHUNK) {
            for (int band = 0; band < chosen.length; band += BAND) {
                for (int first = 0; first < batch; first += TILE) {
                    int end = Math.min(chosen.length, band + BAND);
                    for (int c = band; c < end && chosen[c] < diagonal + first + TILE; c += TILE) {
                        addTile(columns, chosen, c, first, from, Math.min(rows, from + CHUNK));
                        store(chosen, c, Math.min(TILE, batch - first), out, outAt + first);
                    }
                }
            }
        }
    }

    private void addTile(Column[] columns, int[] chosen, int c, int first, int from, int to) {
        for (int t = 0; t < TILE; t++) {
            tile[t] = columns[chosen[Math.min(c + t, chosen.length - 1)]];
        }
        Arrays.fill(sums, 0);
        Kernels.BEST.tile(tile, vectors, first, from, to, sums);
    }

    private void store(int[] chosen, int c, int height, double[][] out, int outAt) {
        for (int k = 0; k < height; k++) {
            for (int t = 0; t < Math.min(TILE, chosen.length - c); t++) {
                out[outAt + k][chosen[c + t]] += tile[t].scale * sums[TILE * t + k];
            }
        }
    }

    private void addSparse(Column[] columns, int count, int first, int width, double[][] out, int outAt) {
        // Filling the panel pays only where its vectors meet more entries than they have rows.
        long entries = 0;
        for (int c = 0; c < count; c++) {
            entries += columns[c].isDense() ? 0 : columns[c].count;
        }
        int rows = vectors[0].length;
        boolean interleaved = width > 2 && entries > 2L * rows && rows < Integer.MAX_VALUE / (4 * PANEL);
        if (interleaved) {
            interleave(first, rows);
        }
        for (int c = 0; c < count; c++) {
            Column column = columns[c];
            if (column.isDense()) {
                continue;
            }
            boolean gathers = interleaved && !column.isRamp();
            if (gathers) {
                Arrays.fill(sums, 0);
                Kernels.BEST.gather(column, panel, sums, 0);
            }
            for (int k = 0; k < width; k++) {
                out[outAt + first + k][c] += gathers ? column.scale * sums[k] : column.dot(vectors[first + k]);
            }
        }
    }

    private void interleave(int first, int rows) {
        if (panel.length == 0) {
            panel = new double[PANEL * rows];
        }
        for (int k = 0; k < PANEL; k += 4) {
            double[] v0 = vectors[first + k],
                    v1 = vectors[first + k + 1],
                    v2 = vectors[first + k + 2],
                    v3 = vectors[first + k + 3];
            for (int i = 0; i < rows; i++) {
                panel[PANEL * i + k] = v0[i];
                panel[PANEL * i + k + 1] = v1[i];
                panel[PANEL * i + k + 2] = v2[i];
                panel[PANEL * i + k + 3] = v3[i];
            }
        }
    }
}
