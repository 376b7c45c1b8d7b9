package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CellsTest {
    @ParameterizedTest
    @CsvSource({"12 kg,kg", "-3.5°C,°C", "1200,''", "B12,''"})
    void aUnitIsToldFromAName(String cell, String unit) {
        assertThat(Cells.unit(cell)).isEqualTo(unit);
    }
}
