package io.usher.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.registry.PolicyRegistry;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import java.util.List;
import org.junit.jupiter.api.Test;

class SystemFootprintTest {
    private static SystemFootprint footprint(double rate) {
        BuildContext context = new BuildContext();
        PolicyRegistry.build(
                TestSystem.definition(
                        "{arrivals: {type: poisson, rate: %s}, jobSize: 1, servers: [{id: a}, {id: b}], policy: {type: fpi, basis: {type: round-robin}}}",
                        rate),
                context);
        return new SystemFootprint(0, context.tableBytes());
    }

    @Test
    void systemsAreRefusedPastHalfTheHeapAndSharedTablesCountOnce() {
        long bytes = footprint(1).tables().values().stream()
                .mapToLong(Long::longValue)
                .sum();
        assertThat(bytes).isPositive();
        assertThatCode(() -> SystemFootprint.requireRoom(List.of(footprint(1), footprint(1)), 2 * bytes))
                .doesNotThrowAnyException();
        assertThatThrownBy(() -> SystemFootprint.requireRoom(List.of(footprint(1), footprint(1.1)), 2 * bytes))
                .hasMessageContaining("fill the heap");
    }
}
