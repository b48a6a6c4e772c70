package io.usher.live.observation;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.job.Completion;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutcomeTest {
    @ParameterizedTest
    @CsvSource({
        "200, 1, false, false, WORK",
        "304, 0.001, true, false, WORK",
        "101, 600, false, true, STREAM",
        "404, 0.001, true, false, CLIENT_ERROR",
        "429, 1, false, false, REFUSAL",
        "503, 0.001, true, false, REFUSAL",
        "503, 1, false, false, FAULT",
        "500, 0.001, true, false, FAULT",
        "499, 1, false, true, TIMEOUT",
        "499, 0.1, false, true, NOTHING",
        "499, 1, false, false, NOTHING"
    })
    void aCompletionShowsOneThing(int status, double stay, boolean quick, boolean overdue, Outcome shown) {
        assertThat(Outcome.of(new Completion("job", null, null, null, null, status, null), stay, quick, overdue, false))
                .isEqualTo(shown);
    }
}
