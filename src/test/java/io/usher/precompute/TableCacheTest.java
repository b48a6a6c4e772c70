package io.usher.precompute;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.usher.registry.PolicyRegistry;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import io.usher.value.table.PrecomputedTable;
import io.usher.value.table.TableSpec;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TableCacheTest {
    private final MeterRegistry meters = new SimpleMeterRegistry();

    private record Sized(long bytes) implements TableSpec<PrecomputedTable> {
        @Override
        public PrecomputedTable build(BuildContext context) {
            return () -> bytes;
        }
    }

    @Test
    void identicalServersAndLaterRevisionsShareOneTable() {
        TableCache cache = new TableCache(1 << 24, meters);
        for (int fee = 0; fee < 3; fee++) {
            PolicyRegistry.build(
                    TestSystem.definition("""
                    arrivals: {type: poisson, rate: 6}
                    jobSize: 1
                    servers: %s
                    policy: {type: fpi, basis: {type: round-robin}}
                    """, TestSystem.servers(8, "fee: " + fee)), new BuildContext(cache));
        }
        assertThat(meters.get("cache.gets")
                        .tag("result", "miss")
                        .functionCounter()
                        .count())
                .isEqualTo(1);
        assertThat(meters.get("cache.gets")
                        .tag("result", "hit")
                        .functionCounter()
                        .count())
                .isEqualTo(2);
    }

    @Test
    void aSecondBuildWaitsForTheFirst() {
        TableCache cache = new TableCache(1000, meters);
        PrecomputedTable table = () -> 1;
        CompletableFuture<PrecomputedTable> second = new CompletableFuture<>();
        cache.get(new Sized(1), () -> {
            new Thread(() -> second.complete(cache.get(new Sized(1), () -> () -> 2))).start();
            return table;
        });
        assertThat(second.join()).isSameAs(table);
    }

    @Test
    void aFailedBuildIsNotRemembered() {
        TableCache cache = new TableCache(1000, meters);
        assertThatThrownBy(() -> cache.get(new Sized(1), () -> {
                    throw new CancellationException();
                }))
                .isInstanceOf(CancellationException.class);
        assertThat(new BuildContext(cache).table(new Sized(1)).bytes()).isEqualTo(1);
    }

    @Test
    void staysWithinItsBytes() {
        BuildContext context = new BuildContext(new TableCache(1000, meters));
        LongStream.range(100, 120).forEach(bytes -> context.table(new Sized(bytes)));
        assertThat(meters.get("usher.tables").gauge().value()).isBetween(200.0, 1000.0);
    }
}
