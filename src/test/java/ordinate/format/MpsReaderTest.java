package ordinate.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import ordinate.InputException;
import ordinate.solver.Options;
import ordinate.solver.Solution;
import ordinate.solver.Solver;
import ordinate.solver.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Programs that are small enough to have their solutions in closed form. */
class MpsReaderTest {
    private static final String FIXED = """
            NAME          TWO PLANTS
            * a comment
            ROWS
             N  NET COST
             L  PLANT 1
             L  PLANT 2
             L  PLANT 3
            COLUMNS
                DOOR A    NET COST          -3.0   PLANT 1            1.0
                DOOR A    PLANT 3            3.0
                WINDOW    NET COST          -5.0   PLANT 2            2.0
                WINDOW    PLANT 3            2.0
            RHS
                          PLANT 1            4.0   PLANT 2           12.0
                          PLANT 3           18.0   NET COST          -7.0
            ENDATA
            """;

    private static Program read(String lines) {
        return Samples.mps(Samples.bytes(lines.replace(" / ", "\n")));
    }

    private static Solution solve(Program program) {
        return new Solver(program.problem(), Options.defaults().tol(1e-9)).solve();
    }

    @Test
    void fixedColumnsAllowSpacesAndBlankSetNames() {
        for (byte[] bytes : new byte[][] {
            Samples.bytes(FIXED),
            FIXED.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16),
            Samples.bytes(FIXED.toLowerCase(Locale.ROOT))
        }) {
            Program program = Samples.mps(bytes);
            Solution solution = solve(program);
            assertThat(solution.objective()).isCloseTo(-29, within(1e-7));
            assertThat(solution.x()).containsExactly(new double[] {2, 6}, within(1e-7));
            assertThat(program.y(solution.y())).containsExactly(new double[] {0, -1.5, -1}, within(1e-7));
        }
    }

    @ParameterizedTest
    @CsvSource({"OBJSENSE MAX", "OBJSENSE /     MAX", "objsense /  maximize"})
    void objsenseMaximises(String sense) {
        Program program =
                read("NAME / " + sense + " / ROWS /  N c /  L r / COLUMNS /  x c 3 r 2 / RHS /  rhs r 8 c -1 / ENDATA");
        Solution solution = solve(program);
        assertThat(program.objectiveSign() * solution.objective()).isCloseTo(13, within(1e-7));
        assertThat(program.y(solution.y())).containsExactly(new double[] {1.5}, within(1e-7));
    }

    @Test
    void objsenseMayComeBeforeTheName() {
        assertThat(read("OBJSENSE /  MAX / NAME t / ROWS /  N c / COLUMNS /  x c 3 / ENDATA")
                        .objectiveSign())
                .isEqualTo(-1);
    }

    /** The least and the greatest x that a row x (kind) 10 with this range allows. */
    @ParameterizedTest
    @CsvSource({
        "G,4,10,14",
        "G,-4,10,14",
        "L,4,6,10",
        "L,-4,6,10",
        "E,4,10,14",
        "E,-4,6,10",
        "E,0,10,10",
        "G,1e20,10,100",
        "E,-1e30,0,10"
    })
    void rangesOfEitherSign(String kind, String range, double least, double most) {
        for (int cost : new int[] {1, -1}) {
            Program program = read("ROWS /  N c /  " + kind + " r / COLUMNS /  x c " + cost
                    + " r 1 / RHS /  r 10 / RANGES /  rng r " + range + " / BOUNDS /  UP b x 100 / ENDATA");
            assertThat(solve(program).x()[0]).isCloseTo(cost > 0 ? least : most, within(1e-6));
        }
    }

    /** The x nearest to −5 and to 5 within these bounds. */
    @ParameterizedTest
    @CsvSource({
        "UP b x 2,0,2",
        "LO b x -1,-1,5",
        "FX b x 3,3,3",
        "FR b x,-5,5",
        "FR x,-5,5",
        "MI b x,-5,5",
        "PL b x,0,5",
        "MI b x /  UP x -2,-5,-2",
        "LO b x -1e20 /  UP b x 1D+30,-5,5",
        "LO b x -Inf,-5,5"
    })
    void everyContinuousBound(String bounds, double least, double most) {
        for (int target : new int[] {-5, 5}) {
            Program program = read("ROWS /  N c / COLUMNS /  x c " + -target + " / BOUNDS /  " + bounds
                    + " / QUADOBJ /  x x 1 / ENDATA");
            assertThat(solve(program).x()[0]).isCloseTo(target < 0 ? least : most, within(1e-4));
        }
    }

    @Test
    void boundsThatCrossAreInfeasible() {
        assertThat(solve(read("ROWS /  N c / COLUMNS /  x c 1 / BOUNDS /  LO b x 3 /  UP b x 2 / ENDATA"))
                        .status())
                .isEqualTo(Status.INFEASIBLE);
    }

    @ParameterizedTest
    @CsvSource({
        "QUADOBJ /  x x 2 /  x y 1 /  y y 2",
        "QMATRIX /  x x 2 /  x y 1 /  y x 1 /  y y 2",
        "QSECTION c /  x x 2 /  y x 1 /  y y 2"
    })
    void oneTriangleAndBothGiveTheSameSolution(String q) {
        Solution solution = solve(read("ROWS /  N c / COLUMNS /  x c -4 /  y c -5 / " + q + " / ENDATA"));
        assertThat(solution.x()).containsExactly(new double[] {1, 2}, within(1e-4));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "m 'MARKER' 'INTORG' / ENDATA|f, line 6: integer markers are not supported",
                "BOUNDS /  BV b x / ENDATA|f, line 7: the bound type BV",
                "QMATRIX /  x x 2 /  x y 1 /  y y 2 / ENDATA|Q is not symmetric",
                "QUADOBJ /  x x 1 /  x y 2 /  y y 1 / ENDATA|Q is not positive semi-definite",
                "z nowhere 1 / ENDATA|f, line 6: the row 'nowhere' is not in ROWS",
                "y c 2 / ENDATA|two entries in row 'c'",
                "z c 1,5 / ENDATA|'1,5' is not a number",
                "SOS / ENDATA|the section SOS is not supported",
                "RHS|ends without ENDATA"
            })
    void whatCannotBeSolvedIsRefusedByName(String rest, String message) {
        assertThatThrownBy(() -> read("ROWS /  N c / COLUMNS /  x c 1 /  y c 1 / " + rest))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }
}
