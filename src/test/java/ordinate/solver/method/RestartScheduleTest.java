package ordinate.solver.method;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import ordinate.solver.Options;
import ordinate.solver.Restart;
import org.junit.jupiter.api.Test;

class RestartScheduleTest {
    @Test
    void theVariableScheduleDoublesAsFercoqAndQusDoes() {
        RestartSchedule schedule = new RestartSchedule(Options.defaults().restart(Restart.VARIABLE, 10), true, 1);
        assertThat(IntStream.rangeClosed(1, 21).filter(period -> schedule.isDue(1)))
                .containsExactly(1, 2, 4, 5, 9, 10, 12, 13, 21);
    }
}
