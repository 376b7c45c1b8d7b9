package ordinate.format;

import java.io.Serializable;

/**
 * What a user has said about a CSV file. Each value is 0 where it is to be detected.
 *
 * @param headerLine counted from 1
 * @param western whether a line that is not UTF-8 is read as windows-1252 if it is plainly Western European
 */
public record CsvOptions(char delimiter, char decimal, int headerLine, boolean western) implements Serializable {
    public static final CsvOptions DETECT = new CsvOptions('\0', '\0', 0, false);

    public CsvOptions asWestern() {
        return new CsvOptions(delimiter, decimal, headerLine, true);
    }
}
