package ordinate.linalg;

import static ordinate.linalg.Kernels.TILE;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The dense columns' part in the work of {@link Lanes}. Many columns meet four lanes at a time in register tiles, as in a product of two
 * matrices. Otherwise each lane takes four columns at a time, while those are in the first-level cache.
 */
final class DenseLanes {
    /** A register tile works on copies of the lanes. That pays from so many columns and lanes on. */
    private static final int FEWEST_COLUMNS = 12;

    private static final int FEWEST_LANES = 3;

    /** The columns that the hardware prefetcher can follow side by side. */
    private static final int BAND = 32;

    /** The rows of a tile's vectors that stay in the first-level cache. */
    private static final int CHUNK = 512;

    /** The lanes that are not idle: the array of each, its first row there, and its place in a table's slot. */
    private final double[][] arrays = new double[Lanes.WIDTH][];

    private final int[] firstRows = new int[Lanes.WIDTH];
    private final int[] places = new int[Lanes.WIDTH];
    private final Column[] band = Stream.generate(Column::new).limit(BAND).toArray(Column[]::new);
    private final Column[] tile = Arrays.copyOf(band, TILE);
    private final double[] numbers = new double[BAND * TILE];
    private double[][] copies = new double[Lanes.WIDTH][0];
    private int count;
    private int rows;
    private int stride;

    /** Starts over without lanes, for tables that have {@code tableStride} numbers in each slot. */
    void reset(int height, int tableStride) {
        count = 0;
        rows = height;
        stride = tableStride;
    }

    void add(int lane, double[] array, int firstRow) {
        arrays[count] = array;
        firstRows[count] = firstRow;
        places[count++] = lane;
    }

    /** The number of leading lanes that go through register tiles. The last tile may have one lane too few. */
    private int tiledLanes(SelectedColumns columns) {
        int tiled =
                columns.dense.size() < FEWEST_COLUMNS ? 0 : count % TILE < FEWEST_LANES ? count / TILE * TILE : count;
        if (tiled > 0 && copies[0].length < rows) {
            // Blocks differ a little in height.
            copies = new double[Lanes.WIDTH][rows + rows / 8];
        }
        return tiled;
    }

    private int cell(SelectedColumns columns, int column, int lane) {
        return stride * columns.denseSlots.get(column) + places[lane];
    }

    /** Loads the next columns, repeating the last to fill the views, and returns their number. */
    private static int load(SelectedColumns columns, int first, Column[] views) {
        int used = Math.min(views.length, columns.dense.size() - first);
        for (int c = 0; c < views.length; c++) {
            columns.dense(first + Math.min(c, used - 1), views[c]);
        }
        return used;
    }

    /** Adds the columns times its factors to each lane. */
    void addProducts(SelectedColumns columns, double[] factors) {
        int tiled = tiledLanes(columns);
        for (int first = 0; tiled > 0 && first < columns.dense.size(); first += BAND) {
            int used = load(columns, first, band);
            for (int lane = 0; lane < tiled; lane += TILE) {
                addTiledProducts(columns, first, used, lane, factors);
            }
        }
        for (int first = 0; tiled < count && first < columns.dense.size(); first += TILE) {
            int used = load(columns, first, tile);
            for (int lane = tiled; lane < count; lane++) {
                addProductsOfLane(columns, first, used, lane, factors);
            }
        }
    }

    private void addTiledProducts(SelectedColumns columns, int first, int used, int firstLane, double[] factors) {
        int lanes = Math.min(TILE, count - firstLane);
        for (int c = 0; c < used; c++) {
            for (int k = 0; k < TILE; k++) {
                numbers[TILE * c + k] = k < lanes ? factors[cell(columns, first + c, firstLane + k)] : 0;
            }
        }
        Kernels.BEST.combine(band, used, numbers, copies);
        for (int k = 0; k < lanes; k++) {
            Kernels.BEST.axpy(1, copies[k], 0, 0, arrays[firstLane + k], firstRows[firstLane + k], rows);
        }
    }

    private void addProductsOfLane(SelectedColumns columns, int first, int used, int lane, double[] factors) {
        for (int c = 0; c < TILE; c++) {
            tile[c].moveTo(firstRows[lane]);
            numbers[c] = c < used ? factors[cell(columns, first + c, lane)] : 0;
        }
        if (used == 1) {
            tile[0].addTo(arrays[lane], numbers[0]);
        } else {
            Kernels.BEST.axpys(tile, numbers, arrays[lane]);
        }
    }

    /** Adds the product of each column with each lane to the sums. */
    void addSums(SelectedColumns columns, double[] sums) {
        int tiled = tiledLanes(columns);
        for (int lane = 0; lane < tiled; lane++) {
            System.arraycopy(arrays[lane], firstRows[lane], copies[lane], 0, rows);
        }
        for (int lane = 0; lane < tiled; lane += TILE) {
            for (int from = 0; from < rows; from += CHUNK) {
                addTiledSums(columns, lane, from, sums);
            }
        }
        for (int first = 0; tiled < count && first < columns.dense.size(); first += TILE) {
            int used = load(columns, first, tile);
            for (int lane = tiled; lane < count; lane++) {
                addSumsOfLane(columns, first, used, lane, sums);
            }
        }
    }

    private void addTiledSums(SelectedColumns columns, int firstLane, int from, double[] sums) {
        int lanes = Math.min(TILE, count - firstLane);
        for (int first = 0; first < columns.dense.size(); first += TILE) {
            int used = load(columns, first, tile);
            Arrays.fill(numbers, 0, TILE * TILE, 0);
            Kernels.BEST.tile(tile, copies, firstLane, from, Math.min(rows, from + CHUNK), numbers);
            for (int c = 0; c < used; c++) {
                for (int k = 0; k < lanes; k++) {
                    sums[cell(columns, first + c, firstLane + k)] += numbers[TILE * c + k];
                }
            }
        }
    }

    private void addSumsOfLane(SelectedColumns columns, int first, int used, int lane, double[] sums) {
        for (Column column : tile) {
            column.moveTo(firstRows[lane]);
        }
        if (used == 1) {
            numbers[0] = tile[0].dot(arrays[lane]);
        } else {
            Kernels.BEST.dots(tile, arrays[lane], numbers);
        }
        for (int c = 0; c < used; c++) {
            sums[cell(columns, first + c, lane)] += numbers[c];
        }
    }
}
