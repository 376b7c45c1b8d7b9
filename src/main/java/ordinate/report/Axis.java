package ordinate.report;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Maps values to pixels, linearly or by their logarithm. */
record Axis(boolean logarithmic, double low, double high, double start, double end) {
    private static final int TICKS = 6;

    /** The axis that spans the values that it can show, from pixel {@code start} to {@code end}. */
    static Axis spanning(DoubleStream values, boolean logarithmic, double start, double end) {
        var range = values.map(value -> logarithmic ? Math.log10(value) : value)
                .filter(Double::isFinite)
                .summaryStatistics();
        double low = range.getCount() == 0 ? 0 : range.getMin();
        double high = range.getCount() == 0 ? 1 : range.getMax();
        double margin = high - low > 1e-9 * Math.abs(high)
                ? 0.03 * (high - low)
                : logarithmic || high == 0 ? 0.5 : 0.1 * Math.abs(high);
        return new Axis(logarithmic, low - margin, high + margin, start, end);
    }

    /** NaN for a value that the axis cannot show. */
    double pixel(double value) {
        double position = logarithmic ? Math.log10(value) : value;
        return Double.isFinite(position) ? start + (position - low) / (high - low) * (end - start) : Double.NaN;
    }

    /** Whether a value lies within the span. */
    boolean shows(double value) {
        return pixel(value) >= Math.min(start, end) && pixel(value) <= Math.max(start, end);
    }

    /** Round values within the span. */
    double[] ticks() {
        if (logarithmic && high - low < 1.5) {
            return IntStream.rangeClosed((int) Math.floor(low), (int) Math.ceil(high))
                    .asDoubleStream()
                    .flatMap(power -> DoubleStream.of(1, 2, 5).map(digit -> digit * Math.pow(10, power)))
                    .filter(tick -> Math.log10(tick) >= low && Math.log10(tick) <= high)
                    .toArray();
        }
        double rough = (high - low) / TICKS;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = logarithmic
                ? Math.ceil(rough)
                : DoubleStream.of(1, 2, 5, 10)
                        .map(digit -> digit * power)
                        .filter(size -> size >= rough)
                        .findFirst()
                        .orElse(rough);
        double first = Math.ceil(low / step);
        return IntStream.rangeClosed(0, 2 * TICKS)
                .mapToDouble(k -> (first + k) * step)
                .filter(tick -> tick <= high)
                .map(tick -> logarithmic ? Math.pow(10, tick) : tick)
                .toArray();
    }
}
