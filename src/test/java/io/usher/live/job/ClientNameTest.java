package io.usher.live.job;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientNameTest {
    @ParameterizedTest
    @CsvSource({
        "203.0.113.9, 203.0.113.9:51234, 203.0.113.0/24",
        "203.0.113.9, ::ffff:203.0.113.9, 203.0.113.0/24",
        "2001:db8:1:2::1, [2001:DB8:1:2:a:b:c:d]:443, 2001:db8:1::/48"
    })
    void oneClientHasOneName(String one, String other, String network) {
        assertThat(ClientName.of(one, "")).isEqualTo(ClientName.of(other, "")).returns(network, ClientName::network);
    }

    @Test
    void theNameIsTheStartOfAHashThatTheTokenGoesInto() {
        // The SHA-256 of "abc", from FIPS 180.
        assertThat(ClientName.of("bc", "a")).isEqualTo(new ClientName("ba7816bf8f01", null));
        assertThat(ClientName.of("key:1", "")).isNotEqualTo(ClientName.of("key:2", ""));
    }

    @Property(seed = "1")
    void anyTextGetsAName(@ForAll String text) {
        assertThat(ClientName.of(text, "").pseudonym()).matches("[0-9a-f]{12}");
        assertThat(ClientName.inHeader(text + ", 10.0.0.1")).isEqualTo("10.0.0.1");
    }
}
