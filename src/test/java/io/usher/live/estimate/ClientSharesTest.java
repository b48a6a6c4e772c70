package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import org.assertj.core.util.introspection.FieldSupport;
import org.junit.jupiter.api.Test;

class ClientSharesTest {
    private final ClientShares shares = new ClientShares();
    private final Random random = new Random(1);
    private double now;

    /** A hundred jobs come each second. */
    private List<String> overAfter(int jobs, IntFunction<String> client) {
        for (int job = 0; job < jobs; job++) {
            now += 0.01;
            shares.charge(client.apply(job), null, 0.03 * random.nextExponential(), now);
        }
        return shares.over(0.03, now).stream().map(ClientShares.Share::client).toList();
    }

    @Test
    void oneClientOrEqualOnesAreWithinTheirShare() {
        assertThat(overAfter(5000, job -> "balancer")).isEmpty();
        assertThat(overAfter(9000, job -> "office" + job % 3)).isEmpty();
        assertThat(overAfter(9000, job -> "user" + random.nextInt(50))).isEmpty();
    }

    @Test
    void crawlersAreOverAndABusyUserIsNotPutWithThem() {
        assertThat(overAfter(5000, job -> job % 2 == 0 ? "crawler" + job % 4 : job % 25 == 0 ? "busy" : "user" + job))
                .containsExactlyInAnyOrder("crawler0", "crawler2");
        assertThat(overAfter(5000, job -> "user" + job))
                .as("once they have stopped")
                .isEmpty();
    }

    @Test
    void aFewLongJobsOrRefusedOnesPutNobodyOver() {
        overAfter(2000, job -> "user" + job);
        for (int job = 0; job < 100; job++) {
            shares.charge(job < 3 ? "exports" : "refused", null, 2, now);
            if (job >= 3) {
                shares.refund("refused", 2, now);
            }
        }
        assertThat(overAfter(200, job -> "user" + job)).isEmpty();
    }

    @Test
    void aUserWhoSendsAHandfulOfJobsIsNotOverAmongClientsThatSendOne() {
        overAfter(2000, job -> "user" + job);
        for (int job = 0; job < 5; job++) {
            shares.charge("reader", null, 0.03, now);
        }
        assertThat(overAfter(200, job -> "other" + job)).isEmpty();
    }

    @Test
    void aMillionClientsTakeBoundedMemoryAndHideNoCrawler() {
        assertThat(overAfter(1_100_000, job -> job % 11 == 0 ? "crawler" : "user" + job))
                .containsExactly("crawler");
        for (int job = 0; job < 1_000_000; job++) {
            shares.charge("other" + job, null, 0.01, now);
        }
        assertThat(FieldSupport.EXTRACTION
                        .fieldValue("accounts", Map.class, shares)
                        .size())
                .isLessThanOrEqualTo(4096);
    }
}
