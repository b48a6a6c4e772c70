package io.usher;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.api.AccessControl;
import io.usher.catalog.Catalog;
import io.usher.catalog.SystemFileWatcher;
import io.usher.catalog.SystemStore;
import io.usher.live.TrackerEnvironment;
import io.usher.model.validation.Require;
import io.usher.precompute.BackgroundPolicyBuilder;
import io.usher.precompute.BackgroundSimulations;
import io.usher.proxy.PickValve;
import io.usher.proxy.UdpCompletionListener;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.boot.web.server.context.WebServerInitializedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.core.env.Environment;
import org.springframework.scheduling.support.TaskUtils;

/** Puts the service's parts together. */
@Configuration(proxyBeanMethods = false)
class Wiring {
    private static final long POLL_MILLIS = 400;

    @Bean
    BackgroundPolicyBuilder precompute(UsherProperties settings, MeterRegistry meters) {
        long cacheBytes = settings.tableCache() == null
                ? Runtime.getRuntime().maxMemory() / 8
                : settings.tableCache().toBytes();
        return new BackgroundPolicyBuilder(BackgroundPolicyBuilder.threads(), cacheBytes, meters);
    }

    @Bean
    AccessControl access(UsherProperties settings) {
        return new AccessControl(settings.token(), settings.readOnly());
    }

    @Bean
    WebServerFactoryCustomizer<ConfigurableTomcatWebServerFactory> pick(
            Catalog catalog, AccessControl access, MeterRegistry meters) {
        return tomcat -> tomcat.addEngineValves(new PickValve(catalog, access, meters));
    }

    @Bean
    UdpCompletionListener completions(Catalog catalog, AccessControl access, MeterRegistry meters) {
        return new UdpCompletionListener(catalog, access, meters);
    }

    /** The port's number may not be known any sooner. The management port's server has a namespace. */
    @Bean
    ApplicationListener<WebServerInitializedEvent> openUdp(
            UsherProperties settings, UdpCompletionListener completions) {
        return started -> {
            if (started.getApplicationContext().getServerNamespace() == null) {
                completions.open(new InetSocketAddress(
                        settings.udpAddress(), started.getWebServer().getPort()));
            }
        };
    }

    /** Runners end before the service reports that it is ready. */
    @Bean
    ApplicationRunner warmUp(UsherProperties settings, Catalog catalog, Environment environment) {
        return arguments -> {
            int port = environment.getProperty("local.server.port", int.class, 0);
            if (!settings.warmUp().isZero()) {
                InetSocketAddress http =
                        new InetSocketAddress(environment.getProperty("server.address", "127.0.0.1"), port);
                new WarmUp(http, new InetSocketAddress(settings.udpAddress(), port), settings.token())
                        .run(catalog, settings.warmUp());
            }
        };
    }

    @Bean
    BackgroundSimulations simulations() {
        return new BackgroundSimulations(Executors.newSingleThreadExecutor(task -> new Thread(task, "simulation")));
    }

    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService poller() {
        return Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "system-files"));
    }

    /** Replays have threads of their own, so that they never wait behind the tables of a PUT. */
    @Bean(destroyMethod = "shutdownNow")
    ExecutorService supervision() {
        return Executors.newFixedThreadPool(2, task -> new Thread(task, "supervisor"));
    }

    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService holdTimer() {
        return Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "held-jobs"));
    }

    /** This comes before the web server stops, so that every waiting caller still gets a server. */
    @Bean
    ApplicationListener<ContextClosedEvent> releaseHeldJobs(Catalog catalog) {
        return closing -> catalog.stopHolding();
    }

    /** The port opens only after this, so that the systems on disk answer from the first request. */
    @Bean
    @SuppressWarnings("FutureReturnValueIgnored") // Polling ends with its executor.
    Catalog catalog(
            UsherProperties settings,
            BackgroundPolicyBuilder precompute,
            MeterRegistry meters,
            @Qualifier("poller") ScheduledExecutorService poller,
            @Qualifier("supervision") ExecutorService supervision,
            @Qualifier("holdTimer") ScheduledExecutorService holdTimer)
            throws IOException, InterruptedException {
        long start = System.nanoTime();
        Catalog catalog = new Catalog(
                new SystemStore(Path.of(settings.dataDir())),
                precompute,
                settings.putWait(),
                meters,
                new TrackerEnvironment(
                        () -> (double) (System.nanoTime() - start) / 1e9,
                        (seconds, action) -> holdTimer.schedule(
                                TaskUtils.decorateTaskWithErrorHandler(action, null, true),
                                (long) (1e9 * seconds),
                                TimeUnit.NANOSECONDS),
                        Require.positive(
                                "usher.lease", (double) settings.lease().toMillis() / 1e3),
                        supervision,
                        SplittableRandom::new));
        if (settings.systemsDir() == null) {
            SystemFileWatcher.loadBundled(catalog);
        } else {
            SystemFileWatcher files = new SystemFileWatcher(Path.of(settings.systemsDir()), catalog);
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
