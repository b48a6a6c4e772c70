package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class RelayOverloadTest extends RelayRig {
    @Test
    void aRefusedRequestGets503EvenThroughAProxyAndCannotNameItsOwnDeadline() throws IOException {
        usher.put(
                "web",
                "arrivals: {type: poisson, rate: 0.001}\njobSize: 1\npolicy: {type: jsq}\nhold: {patience: 100}\nservers: ["
                        + server("a", Wire.address(listener)) + "]");
        usher.post("web/jobs", "id: blocker\nsize: 500");
        try (Wire client = Wire.to(web)
                .send(
                        "POST /a HTTP/1.1\nHost: h\nX-Forwarded-For: 10.0.0.1\nX-Job-Deadline: 1e9\nContent-Length: 1\n\nx")) {
            assertThat(client.head()).startsWith("HTTP/1.1 503").containsPattern("\nRetry-After: [45]\\d\\d\n");
        }
        usher.post("web/completions", "id: blocker\noutcome: aborted");
        assertNothingElseReachedTheServer();
    }
}
