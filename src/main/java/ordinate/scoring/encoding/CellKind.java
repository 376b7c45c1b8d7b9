package ordinate.scoring.encoding;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import ordinate.InputException;

/** What a typed cell holds, whatever the width of its number or the class of its date. */
public enum CellKind {
    TEXT("text"),
    NUMBER("numbers"),
    BOOLEAN("booleans"),
    TIME("dates");

    private final String plural;

    CellKind(String plural) {
        this.plural = plural;
    }

    /** Refuses a value that is none of these. */
    static CellKind of(Object cell) {
        if (cell instanceof Number) {
            return NUMBER;
        }
        if (cell instanceof String) {
            return TEXT;
        }
        if (cell instanceof Boolean) {
            return BOOLEAN;
        }
        utc(cell);
        return TIME;
    }

    /** A date or a time in UTC. One without a zone is taken as it stands, as JDBC means a {@code java.sql.Date}. */
    @SuppressWarnings("JavaUtilDate")
    static LocalDateTime utc(Object cell) {
        if (cell instanceof LocalDateTime time) {
            return time;
        }
        if (cell instanceof LocalDate date) {
            return date.atStartOfDay();
        }
        if (cell instanceof Instant instant) {
            return LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), ZoneOffset.UTC);
        }
        if (cell instanceof OffsetDateTime time) {
            return utc(time.toInstant());
        }
        if (cell instanceof ZonedDateTime time) {
            return utc(time.toInstant());
        }
        if (cell instanceof java.util.Date date) {
            // The module java.sql is loaded only if a service passes one of its dates.
            return date.getClass().getName().equals("java.sql.Date")
                    ? utc(LocalDate.parse(date.toString()))
                    : utc(date.toInstant());
        }
        throw new InputException("a " + cell.getClass().getName() + " is not a string, a number, a boolean or a date");
    }

    /** The words for a column of this kind in a message. */
    public String plural() {
        return plural;
    }
}
