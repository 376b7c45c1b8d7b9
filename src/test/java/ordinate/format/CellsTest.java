package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CellsTest {
    /** A CSV file refuses an amount, and a DataFrame's text column gets a warning if its cells have a unit. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    $1,200.50 | true  | $
                    15%       | true  | %
                    7 €       | true  | €
                    (35.50)   | true  | ""
                    1'200     | true  | ""
                    12 kg     | false | kg
                    -3.5°C    | false | °C
                    B12       | false | ""
                    """)
    void amountsAndUnitsAreToldFromNames(String cell, boolean amount, String unit) {
        assertThat(Cells.looksLikeAmount(cell)).isEqualTo(amount);
        assertThat(Cells.unit(cell)).isEqualTo(unit);
    }
}
