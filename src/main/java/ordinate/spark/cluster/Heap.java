package ordinate.spark.cluster;

/** How much of a JVM's heap a fit may use, in bytes. */
public final class Heap {
    /** Spark keeps this much of every heap for itself. */
    private static final long RESERVED = 300L << 20;

    private static final double USABLE_SHARE = 0.9;

    private Heap() {}

    /** The room in this JVM. */
    public static long room() {
        return room(Runtime.getRuntime().maxMemory());
    }

    public static long room(long heap) {
        return (long) (USABLE_SHARE * Math.max(heap - RESERVED, heap / 3));
    }

    /** A heap that has this much room, and a tenth to spare. */
    public static long withRoomFor(long needed) {
        return (long) (1.1 * (needed / USABLE_SHARE + RESERVED));
    }
}
