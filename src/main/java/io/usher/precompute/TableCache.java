package io.usher.precompute;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.usher.value.table.PrecomputedTable;
import io.usher.value.table.TableSpec;
import io.usher.value.table.TableStore;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Tables by their spec, bounded by bytes. The first build to ask for one computes it; others wait for that result. */
final class TableCache implements TableStore {
    private final AsyncCache<TableSpec<?>, PrecomputedTable> cache;

    TableCache(long maximumBytes, MeterRegistry meters) {
        cache = Caffeine.newBuilder()
                .maximumWeight(maximumBytes)
                .<TableSpec<?>, PrecomputedTable>weigher(
                        (spec, table) -> (int) Math.min(Integer.MAX_VALUE, spec.bytes() + table.bytes()))
                .executor(Runnable::run)
                .recordStats()
                .buildAsync();
        CaffeineCacheMetrics.monitor(meters, cache, "tables");
        Gauge.builder("usher.tables", this, TableCache::bytes)
                .description("Memory held by cached tables")
                .baseUnit("bytes")
                .register(meters);
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The cache hands back the very future that it took.
    public PrecomputedTable get(TableSpec<?> spec, Supplier<PrecomputedTable> build) {
        while (true) {
            CompletableFuture<PrecomputedTable> mine = new CompletableFuture<>();
            CompletableFuture<PrecomputedTable> shared = cache.get(spec, (key, executor) -> mine);
            if (shared == mine) {
                try {
                    mine.complete(build.get());
                } finally {
                    // If this build failed or was cancelled, the entry goes, and whoever waits tries for itself.
                    mine.cancel(false);
                }
            }
            try {
                return shared.join();
            } catch (CancellationException abandoned) {
                cache.asMap().remove(spec, shared);
            }
        }
    }

    private double bytes() {
        return cache.synchronous()
                .policy()
                .eviction()
                .map(eviction -> eviction.weightedSize().orElse(0))
                .orElse(0L);
    }
}
