package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import ordinate.InputException;
import ordinate.format.CellFormat.Form;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CellFormatTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    . | ""  | 1,200.50     | 1200.5
                    . | ""  | 12,34,567    | 1234567
                    . | ""  | 1'200        | 1200
                    . | ""  | (35.50)      | -35.5
                    . | ""  | TRUE         | 1
                    , | ""  | 1.200,5      | 1200.5
                    , | ""  | 1.234        | 1234
                    . | %   | 52.88%       | 0.5288
                    , | %   | -0,5 %       | -0.005
                    . | %   | 0            | 0
                    . | $   | -$1,200      | -1200
                    . | $   | $-3          | -3
                    . | $   | ($0.25)      | -0.25
                    . | $   | $ (7.00)     | -7
                    . | $   | 12           | 12
                    , | €   | 1 200,50 €   | 1200.5
                    . | CHF | CHF 1'200.50 | 1200.5
                    """)
    void anAmountIsItsNumber(char decimal, String symbol, String cell, double value) {
        assertThat(CellFormat.NUMBER.withDecimal(decimal).withSymbol(symbol).number(cell))
                .isCloseTo(value, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    . | "" | 0,123 | --csv-decimal
                    , | "" | 0.123 | --csv-decimal
                    . | "" | 85%   | no symbol
                    . | %  | 85    | '%'
                    . | $  | €5    | '$'
                    . | $  | 1$2   | --categorical-cols
                    . | "" | n.d.  | --missing-values
                    . | "" | 1e999 | finite
                    """)
    void anAmountInAnotherFormatIsRefused(char decimal, String symbol, String cell, String advice) {
        assertThatThrownBy(() -> CellFormat.NUMBER
                        .withDecimal(decimal)
                        .withSymbol(symbol)
                        .number(cell))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll(cell, advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    ""                 | 2024-03-07 12:00:00 UTC       | 2024-03-07T12:00
                    ""                 | 2024-03-07T01:30:00.25+02:00  | 2024-03-06T23:30:00.25
                    ""                 | 07MAR2024:09:05:00            | 2024-03-07T09:05
                    ""                 | 7-Mar-69                      | 1969-03-07T00:00
                    ""                 | Thu, 07 Mar 2024 08:00:00 GMT | 2024-03-07T08:00
                    ""                 | Sept. 7, 2024 12:15 am        | 2024-09-07T00:15
                    M/d/yyyy           | 07.03.24                      | 2024-03-07T00:00
                    MM/dd/yyyy         | 3/7/2024 1:05:09 PM           | 2024-03-07T13:05:09
                    dd/MM/yyyy         | 03-07-2024                    | 2024-07-03T00:00
                    d/M/yy             | 3/7/68                        | 2068-07-03T00:00
                    yyyyMMdd           | 20240307                      | 2024-03-07T00:00
                    yyyyMMdd           | 2024-03-07                    | 2024-03-07T00:00
                    MMM yyyy           | MAR 2024                      | 2024-03-01T00:00
                    MM.dd.yyyy         | 03.07.2024                    | 2024-03-07T00:00
                    yyyy-MM-dd HH:mm z | 2024-01-07 07:00 EST          | 2024-01-07T12:00
                    """)
    void aDateIsReadInUtc(String pattern, String cell, LocalDateTime time) {
        assertThat(CellFormat.DATE.withPattern(pattern).timestamp(cell)).isEqualTo(time);
    }

    @ParameterizedTest
    @CsvSource({"'',3/7/2024", "d/M/y,1/15/2024", "'',2023-02-29", "yyyyMMdd,20230229", "'',2024-01-07 13:00 PM"})
    void aDateIsNeverGuessed(String pattern, String cell) {
        assertThatThrownBy(() -> CellFormat.DATE.withPattern(pattern).number(cell))
                .hasMessageContainingAll(cell, "--date-format");
    }

    @ParameterizedTest
    @ValueSource(strings = {"%d/%m/%Y", "DD/MM/YYYY", "dd/mm/yyyy", "yyyy-MM-dd{"})
    void aPatternOfAnotherLanguageIsRefused(String pattern) {
        assertThatThrownBy(() -> CellFormat.DATE.withPattern(pattern)).hasMessageContainingAll("dateFormat", pattern);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    36:00:00          | 1.5
                    -6:00:00          | -0.25
                    3 days            | 3
                    1 day, 12:00:00   | 1.5
                    -1 days +18:00:00 | -0.25
                    P1DT6H            | 1.25
                    """)
    void aDurationIsItsDays(String cell, double days) {
        assertThat(CellFormat.of(Form.DURATION, null).number(cell)).isEqualTo(days);
    }

    @Test
    void theMarksDependOnTheFormUnlessTheyAreGiven() {
        assertThat(CellFormat.NUMBER.number(" NULL ")).isNaN();
        assertThat(CellFormat.DATE.number("NaT")).isNaN();
        assertThat(CellFormat.DATE.number("1970-01-02 12:00")).isEqualTo(1.5);
        assertThat(CellFormat.TEXT.isMissing("None")).isFalse();
        assertThat(CellFormat.TEXT.isMissing("NA")).isTrue();
        CellFormat given = CellFormat.of(Form.NUMBER, List.of("-999"));
        assertThat(given.isMissing("NA")).isFalse();
        assertThat(new double[] {given.number(""), given.number("-999.0"), given.number(-999)})
                .containsOnly(Double.NaN);
    }

    @Test
    void theSavedFormGivesTheSameFormat() {
        for (CellFormat format : List.of(
                CellFormat.of(Form.TEXT, List.of()),
                CellFormat.NUMBER.withDecimal(',').withSymbol("€"),
                CellFormat.DATE.withPattern("dd/MM/yyyy"))) {
            assertThat(CellFormat.fromMap(format.toMap())).isEqualTo(format).isNotEqualTo(CellFormat.NUMBER);
        }
        assertThatThrownBy(() -> CellFormat.fromMap(Map.of("form", "date"))).hasMessageContaining("damaged");
    }
}
