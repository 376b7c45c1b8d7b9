package ordinate.format;

import ordinate.InputException;

/** The sizes past which input is refused at once. */
public final class Limits {
    /** Bytes in one line of text. */
    public static final int LINE_BYTES = 64 << 20;

    /** The largest feature index; one more would not fit an ML vector. */
    public static final int FEATURE_INDEX = Integer.MAX_VALUE - 1;

    /** Variables, or rows of one matrix, in a problem file. */
    public static final int PROBLEM_SIZE = 50_000_000;

    /** Levels of arrays and objects in JSON. */
    public static final int JSON_DEPTH = 8;

    /** Columns of a CSV file. */
    public static final int CSV_COLUMNS = 100_000;

    public static final int CLASSES = 10_000;

    /** Levels of all the categorical columns and interactions of a table. */
    public static final int LEVELS = 200_000_000;

    /** Bands or knots of one column, and those of all the curves, each level's counted. */
    public static final int KNOTS = 1000;

    public static final int CURVE_VALUES = 200_000;

    /** Entries of {@code randomEffects}. */
    public static final int RANDOM_EFFECTS = 100;

    /** Points of a parameter grid, and regParams of a path. */
    public static final int GRID_POINTS = 100_000;

    /** The fits that a driver is asked to keep track of. */
    public static final int FITS = 2_000_000;

    public static final int FOLDS = 10_000;

    /** What a solver keeps for each variable and row. */
    private static final long BYTES_PER_DIMENSION = 400;

    /** What a driver keeps for each level: its text, its name, and the tables that find them. */
    private static final long BYTES_PER_LEVEL = 400;

    private Limits() {}

    /** The most levels that this JVM can take. */
    public static long levels() {
        return Math.min(LEVELS, Runtime.getRuntime().maxMemory() / BYTES_PER_LEVEL);
    }

    /** Refuses a declared size that is past the limit or the heap, before anything of that size is allocated. */
    public static int problemSize(String name, double size) {
        if (size < 0 || size != Math.rint(size)) {
            throw new InputException(name + " must be a whole number that is not negative, not " + size);
        }
        if (size > PROBLEM_SIZE) {
            throw new InputException(name + " is " + (long) size + ", past the limit of " + PROBLEM_SIZE);
        }
        long heap = Runtime.getRuntime().maxMemory();
        if (size * BYTES_PER_DIMENSION > heap) {
            throw new InputException(name + " is " + (long) size + ", past the limit of " + heap / BYTES_PER_DIMENSION
                    + " that a heap of " + (heap >> 20)
                    + " MB sets; raise spark.driver.memory and spark.executor.memory");
        }
        return (int) size;
    }
}
