package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import ordinate.format.CellFormat.Form;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatSurveyTest {
    /** Surveys each cell on its own and merges them, as partitions do. */
    private static FormatSurvey survey(CellOptions options, String cells) {
        FormatSurvey.Candidates candidates = new FormatSurvey.Candidates(options);
        FormatSurvey whole = new FormatSurvey(candidates);
        Stream.of(cells.split(";", -1)).forEach(cell -> {
            FormatSurvey part = new FormatSurvey(candidates);
            part.add(cell, 1);
            whole.merge(part);
        });
        return whole;
    }

    private static List<String> warnings(String cells) {
        FormatSurvey survey = survey(CellOptions.DEFAULT, cells);
        return survey.warnings("c", survey.format());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
                    NULL;\\N;.;?;None;7             | ""       | NUMBER   | ""
                    None;?;NULL                     | ""       | TEXT     | ""
                    None;None;Some;Some;1           | ""       | TEXT     | ""
                    10.0.0.1;10.0.0.2               | ""       | TEXT     | ""
                    5%;0;0;0                        | ""       | NUMBER   | %
                    5%;1;2                          | ""       | NUMBER   | ""
                    3;$1,200                        | ""       | NUMBER   | $
                    1/2/2020;1/13/2020              | ""       | DATE     | M/d/y
                    1/2/2020;13/1/2020              | M/d/yyyy | DATE     | d/M/y
                    1/2/2020;NaT                    | M/d/yyyy | DATE     | M/d/y
                    1/2/2020                        | ""       | DATE     | ""
                    20200102;20201231               | yyyyMMdd | DATE     | yyyyMMdd
                    20200102;17;250                 | yyyyMMdd | NUMBER   | ""
                    0:40:00;59:30                   | ""       | DURATION | ""
                    8:00;16:00;8:00                 | ""       | TEXT     | ""
                    0:01;0:02;0:03;0:04;0:05;0:06;0:07;0:08;0:09;0:10 | "" | DURATION | H:mm
                    """)
    void aColumnHasTheFormatOfMostOfItsCells(String cells, String dateFormat, Form form, String detail) {
        CellFormat format = survey(new CellOptions(null, dateFormat), cells).format();
        assertThat(format.form()).isEqualTo(form);
        assertThat(format.symbol() + format.pattern()).isEqualTo(detail);
    }

    @Test
    void theDecimalMarkIsSettledOnlyByACellThatShowsIt() {
        assertThat(survey(CellOptions.DEFAULT, "1,234;2,5").format().number("1,234"))
                .isEqualTo(1.234);
        assertThat(survey(CellOptions.DEFAULT, "1,234;2.5").format().number("1,234"))
                .isEqualTo(1234);
        assertThat(survey(CellOptions.DEFAULT, "$1,234").format().number("$1,234"))
                .isEqualTo(1234);
        assertThat(survey(CellOptions.DEFAULT, "1,234;2").format().parse("1,234"))
                .isNaN();
    }

    @Test
    void aReadingThatMayBeWrongIsPointedOut() {
        assertThat(warnings("02116;94103")).singleElement().asString().contains("'02116'", "--categorical-cols");
        assertThat(warnings("1/15/55")).singleElement().asString().contains("1969 to 2068");
        assertThat(warnings("-;".repeat(20) + "0;1;2;3;4;5;6;7;8;9"))
                .singleElement()
                .asString()
                .contains("'-'", "--missing-values");
        assertThat(warnings("0;0.5;10")).isEmpty();
    }
}
