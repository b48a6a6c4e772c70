package io.usher.precompute;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import io.usher.value.Recipe;
import io.usher.value.Table;
import io.usher.value.TableStore;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Tables by recipe, bounded by bytes. The first build to ask for one computes it; others wait for that result. */
final class TableCache implements TableStore {
    private final AsyncCache<Recipe<?>, Table> cache;

    TableCache(long maximumBytes, MeterRegistry meters) {
        cache = Caffeine.newBuilder()
                .maximumWeight(maximumBytes)
                .<Recipe<?>, Table>weigher(
                        (recipe, table) -> (int) Math.min(Integer.MAX_VALUE, recipe.bytes() + table.bytes()))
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
    public Table get(Recipe<?> recipe, Supplier<Table> build) {
        while (true) {
            CompletableFuture<Table> mine = new CompletableFuture<>();
            CompletableFuture<Table> shared = cache.get(recipe, (key, executor) -> mine);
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
                cache.asMap().remove(recipe, shared);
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
