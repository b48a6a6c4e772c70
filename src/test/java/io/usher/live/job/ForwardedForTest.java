package io.usher.live.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ForwardedForTest {
    private static final String CLIENT = "203.0.113.9";

    private long millis;
    private final List<String> log = new ArrayList<>();
    private final ForwardedFor header = new ForwardedFor(() -> millis * 1_000_000, log::add);

    private String believed() {
        return header.client(null, CLIENT, "/");
    }

    @Test
    void whileOthersComeWithoutItNoNumberOfForgedOnesNamesAnybody() {
        for (int request = 0; request < 10_000; request++, millis += 10) {
            if (request % 400 == 0) {
                header.client(null, null, "/page/" + request);
            }
            assertThat(believed()).isNull();
        }
        assertThat(log).isNotEmpty().allMatch(line -> line.contains("have the proxy set it"));
        assertThat(header.client(InetAddress.getLoopbackAddress(), CLIENT, "/"))
                .as("another proxy")
                .isEqualTo(CLIENT);
    }

    @Test
    void itIsBelievedWithinAMinuteOfBeingSetOnAll() {
        for (int request = 0; request < 1000; request++, millis += 10) {
            header.client(null, null, "/");
        }
        millis += 59_000;
        assertThat(believed()).isNull();
        millis += 1000;
        assertThat(believed()).isEqualTo(CLIENT);
    }

    @Test
    void aHealthCheckRaisesNoLastingDoubt() {
        for (int check = 0; check < 100; check++, millis += 1000) {
            header.client(null, null, "/health");
            assertThat(believed()).isEqualTo(check < 5 ? null : CLIENT);
        }
    }
}
