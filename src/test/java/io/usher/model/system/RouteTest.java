package io.usher.model.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.TestSystem;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RouteTest {
    private static final List<Route> ROUTES =
            List.of(new Route("/api/health", -1.0, null), new Route("/api", 1.0, null), new Route("/café", null, 0.5));

    @ParameterizedTest
    @CsvSource({
        "/api/healthz, /api/health",
        "/api/orders, /api",
        "/other, ",
        "http://shop/api/orders, /api",
        "//./%61pi/orders, /api",
        "/caf%C3%A9/100%, /café",
        "/api/health/../orders, ",
        "/api/health/%2e%2E%2forders, ",
        "/api/health/..;/orders, "
    })
    void theLongestPrefixWinsHoweverThePathIsSpelled(String path, String prefix) {
        Route route = Route.of(path, true, ROUTES);
        assertThat(route == null ? null : route.prefix()).isEqualTo(prefix);
    }

    @Test
    void aPathWhoseEndIsNotKnownGetsNoFavour() {
        assertThat(Route.of("/api/health/x", false, ROUTES)).isNull();
        assertThat(Route.of("/api/x", false, ROUTES)).isEqualTo(ROUTES.get(1));
    }

    @Property(seed = "1")
    void anyPathIsRead(@ForAll String rest) {
        assertThat(Route.of("/café/%" + rest, true, ROUTES)).isEqualTo(ROUTES.get(2));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "routes: [{prefix: health}] | routes[0].prefix",
                "routes: [{prefix: '/api/*'}] | without ? or *",
                "routes: [{priority: 1}] | routes[0].prefix",
                "routes: [{prefix: /a}, {prefix: /a}] | routes[1].prefix",
                "routes: [{prefix: /a, holdingCost: -1}] | routes[0].holdingCost",
                "hold: {patience: 0} | hold.patience"
            })
    void aFaultIsNamed(String field, String message) {
        assertThatThrownBy(() -> TestSystem.definition("{learn: true, servers: [{id: a}], %s}", field))
                .hasMessageContaining(message);
    }
}
