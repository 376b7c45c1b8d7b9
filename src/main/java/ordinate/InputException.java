package ordinate;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** The data or a parameter is at fault. The message names the cause and the place, and is fit to show as it is. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;
    private static final int NAMES_LISTED = 40;

    public InputException(String message) {
        super(message);
    }

    public InputException(String message, Throwable cause) {
        super(message, cause);
    }

    /** The error for a name that is none of {@code known}: it suggests a near miss, or else lists the choices. */
    public static InputException unknown(String kind, String name, Collection<String> known) {
        String hint = known.stream()
                .min(Comparator.comparingInt(other -> distance(name, other)))
                .filter(other -> distance(name, other) <= Math.max(1, Math.min(3, name.length() / 3)))
                .map(other -> "did you mean '" + other + "'?")
                .orElseGet(() -> "there are: "
                        + String.join(", ", known.stream().limit(NAMES_LISTED).toList())
                        + (known.size() > NAMES_LISTED ? ", ..." : ""));
        return new InputException("no " + kind + " '" + name + "'; " + hint);
    }

    /** This error, with the place where it arose put before its message. */
    public InputException at(String place) {
        return new InputException(place + ": " + getMessage(), this);
    }

    /** Edits between two names, where a swap of neighbours counts once and letter case not at all. */
    private static int distance(String first, String second) {
        char[] a = head(first);
        char[] b = head(second);
        int[][] edits = new int[a.length + 1][b.length + 1];
        for (int i = 0; i <= a.length; i++) {
            for (int j = 0; j <= b.length; j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replace = edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i][j] = Math.min(replace, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length][b.length];
    }

    private static char[] head(String name) {
        return name.substring(0, Math.min(name.length(), 100))
                .toLowerCase(Locale.ROOT)
                .toCharArray();
    }
}
