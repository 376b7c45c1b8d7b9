package ordinate.format;

import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time, in days: 2:50:00, 3 days, 1 day, 2:50:00, pandas' -1 days +23:00:00, and ISO 8601's PT2H50M. */
public final class Durations {
    /** The pattern of a column whose clock times have no seconds. Beside 1:02:10, 59:30 would not be hours. */
    public static final String HOURS_AND_MINUTES = "H:mm";

    static final double SECONDS_PER_DAY = 86_400;

    public static final Pattern DURATION = Pattern.compile("(?:(?<days>-?\\d{1,9}) days?(?:,? (?=.)|$))?"
            + "(?:(?<sign>[-+]?)(?<hours>\\d{1,9}):(?<minutes>[0-5]\\d)(?::(?<seconds>[0-5]\\d(?:\\.\\d{1,9})?))?)?");
    private static final Pattern ISO = Pattern.compile("-?P(\\d+D|(\\d+D)?T[\\d.HMS]+)");

    private Durations() {}

    /** NaN if the text is no duration in a column with this pattern, which is empty or {@link #HOURS_AND_MINUTES}. */
    static double days(String cell, String pattern) {
        Matcher parts = DURATION.matcher(cell);
        if (cell.isEmpty() || !parts.matches()) {
            return iso(cell);
        }
        double days = parts.group("days") == null ? 0 : Double.parseDouble(parts.group("days"));
        if (parts.group("hours") == null) {
            return days;
        }
        if (parts.group("seconds") == null && !pattern.equals(HOURS_AND_MINUTES)) {
            return Double.NaN;
        }
        double seconds = 3600 * Double.parseDouble(parts.group("hours"))
                + 60 * Double.parseDouble(parts.group("minutes"))
                + (parts.group("seconds") == null ? 0 : Double.parseDouble(parts.group("seconds")));
        return days + (parts.group("sign").equals("-") ? -seconds : seconds) / SECONDS_PER_DAY;
    }

    private static double iso(String cell) {
        if (!ISO.matcher(cell).matches()) {
            return Double.NaN;
        }
        try {
            Duration duration = Duration.parse(cell);
            return (duration.getSeconds() + duration.getNano() / 1e9) / SECONDS_PER_DAY;
        } catch (DateTimeParseException e) {
            return Double.NaN;
        }
    }
}
