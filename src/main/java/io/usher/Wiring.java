package io.usher;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.catalog.SystemFiles;
import io.usher.catalog.SystemStore;
import io.usher.precompute.Precompute;
import io.usher.precompute.Simulations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.scheduling.support.TaskUtils;

/** Puts the service's parts together. */
@Configuration(proxyBeanMethods = false)
class Wiring {
    private static final long POLL_MILLIS = 400;

    @Bean
    Precompute precompute(UsherProperties settings, MeterRegistry meters) {
        long cacheBytes = settings.tableCache() == null
                ? Runtime.getRuntime().maxMemory() / 8
                : settings.tableCache().toBytes();
        return new Precompute(Precompute.threads(), cacheBytes, meters);
    }

    @Bean
    Simulations simulations() {
        return new Simulations(Executors.newSingleThreadExecutor(task -> new Thread(task, "simulation")));
    }

    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService poller() {
        return Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "system-files"));
    }

    /** The port opens only after this, so that the systems on disk answer from the first request. */
    @Bean
    @SuppressWarnings("FutureReturnValueIgnored") // Polling ends with its executor.
    Catalog catalog(
            UsherProperties settings, Precompute precompute, MeterRegistry meters, ScheduledExecutorService poller)
            throws IOException, InterruptedException {
        Catalog catalog = new Catalog(
                new SystemStore(Path.of(settings.dataDir())),
                precompute,
                settings.putWait(),
                meters,
                SplittableRandom::new);
        if (settings.systemsDir() == null) {
            SystemFiles.loadBundled(catalog);
        } else {
            SystemFiles files = new SystemFiles(Path.of(settings.systemsDir()), catalog);
            poller.scheduleWithFixedDelay(
                    TaskUtils.decorateTaskWithErrorHandler(files::poll, null, true),
                    POLL_MILLIS,
                    POLL_MILLIS,
                    TimeUnit.MILLISECONDS);
        }
        catalog.awaitBuilds();
        return catalog;
    }
}
