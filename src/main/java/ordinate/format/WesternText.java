package ordinate.format;

import java.nio.charset.Charset;
import java.util.regex.Pattern;

/**
 * Recognises windows-1252, in which Excel saves CSV in Western Europe and the Americas. Any bytes can be read in it, so
 * the test is whether they then spell something: other code pages give runs of accents, or signs inside words.
 */
public final class WesternText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** Without ð, þ, ý, š and ž, which are far more often the letters of Turkish and Central European code pages. */
    private static final String ACCENTED = "À-ÏÑ-ÖØ-Üß-ïñ-öø-üÿŒœ";

    private static final String SIGNS = "€£¥¢°§©®™µ²³¼½¾±×÷«»–—‘’“”„…•·ºª¿¡´\u00A0";

    private static final Pattern FOREIGN = Pattern.compile(String.join(
            "|",
            "[^\\x00-\\x7F" + ACCENTED + SIGNS + "]",
            "[" + ACCENTED + "]{4}",
            "(?<!\\p{L})[" + ACCENTED + "]{2,}(?!\\p{L})",
            "\\p{Ll}[" + ACCENTED + "&&\\p{Lu}]",
            "\\p{L}[£¥¢§©µ±¼¾«»‘“”„•¿¡]\\p{L}",
            "[£¥³]\\p{L}|\\p{L}[¿±]"));

    private WesternText() {}

    /** The current line; with {@code western}, in windows-1252 if it is not UTF-8 and reads plainly so. */
    static String of(Lines lines, boolean western) {
        String text = lines.text();
        if (!western || text.indexOf('\uFFFD') < 0) {
            return text;
        }
        String legacy = new String(lines.bytes(), lines.from(), lines.to() - lines.from(), WINDOWS_1252);
        return FOREIGN.matcher(legacy).find() ? text : legacy;
    }

    /** Whether the first so many bytes hold something beyond ASCII, all of which is plainly windows-1252. */
    public static boolean isFound(Lines lines, long bytes) {
        boolean found = false;
        for (long left = bytes; left > 0 && lines.next(); left -= 1 + lines.to() - lines.from()) {
            String text = lines.text();
            boolean invalid = text.indexOf('\uFFFD') >= 0;
            if (invalid ? of(lines, true).equals(text) : text.length() < lines.to() - lines.from()) {
                return false;
            }
            found |= invalid;
        }
        return found;
    }
}
