package io.usher;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.api.AccessControl;
import io.usher.api.DecisionValve;
import io.usher.catalog.Catalog;
import io.usher.catalog.Fleet;
import io.usher.catalog.RuntimeServices;
import io.usher.catalog.SystemFileWatcher;
import io.usher.catalog.SystemStore;
import io.usher.catalog.TrackerStore;
import io.usher.catalog.TrackingDirectory;
import io.usher.fleet.DnsDiscovery;
import io.usher.fleet.RedisFleet;
import io.usher.live.TrackerEnvironment;
import io.usher.model.server.Address;
import io.usher.model.validation.Require;
import io.usher.precompute.BackgroundPolicyBuilder;
import io.usher.precompute.BackgroundSimulations;
import io.usher.proxy.PickValve;
import io.usher.proxy.UdpCompletionListener;
import io.usher.relay.Relays;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.StringUtils;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.autoconfigure.context.LifecycleProperties;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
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

    /** A crash loses at most this many seconds of learning. */
    private static final long SAVE_SECONDS = 10;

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
        return tomcat ->
                tomcat.addEngineValves(new PickValve(catalog, access, meters), new DecisionValve(catalog, access));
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
    Relays relays(UsherProperties settings, LifecycleProperties lifecycle, Catalog catalog, MeterRegistry meters) {
        return new Relays(
                settings.relays(),
                settings.warmUp(),
                lifecycle.getTimeoutPerShutdownPhase(),
                catalog,
                meters,
                System::nanoTime);
    }

    @Bean
    HealthIndicator relaysServe(Relays relays) {
        return () -> (relays.ready() ? Health.up() : Health.outOfService()).build();
    }

    @Bean
    HealthIndicator relaysRun(Relays relays) {
        return () -> (relays.alive() ? Health.up() : Health.down()).build();
    }

    private static Address.Tcp ownAddress(Environment environment) {
        return new Address.Tcp(
                StringUtils.defaultIfBlank(environment.getProperty("server.address", ""), "0.0.0.0"),
                environment.getProperty("server.port", int.class, 8080));
    }

    @Bean
    Fleet fleet(UsherProperties settings, MeterRegistry meters) {
        return StringUtils.isBlank(settings.redis())
                ? Fleet.NONE
                : new RedisFleet(requireNonNull(settings.redis()), meters);
    }

    @Bean
    DnsDiscovery discovery(UsherProperties settings) {
        return new DnsDiscovery(StringUtils.stripToNull(settings.dnsServer()));
    }

    @Bean
    TrackingDirectory tracking(UsherProperties settings, Environment environment) {
        return TrackingDirectory.claim(
                Path.of(settings.dataDir()),
                settings.relays().values().stream()
                        .map(relay -> String.valueOf(relay.listen()))
                        .sorted()
                        .findFirst()
                        .orElse(ownAddress(environment).toString()));
    }

    @Bean
    RuntimeServices services(
            UsherProperties settings,
            MeterRegistry meters,
            Fleet fleet,
            DnsDiscovery discovery,
            TrackingDirectory tracking,
            @Qualifier("learning") ExecutorService learning,
            @Qualifier("supervision") ExecutorService supervision,
            @Qualifier("holdTimer") ScheduledExecutorService holdTimer) {
        long start = System.nanoTime();
        String secret = requireNonNullElse(settings.token(), "");
        @SuppressWarnings("FutureReturnValueIgnored") // A failure is logged by the task itself.
        TrackerEnvironment.Timer timer =
                (seconds, action) -> holdTimer.schedule(logged(action), (long) (1e9 * seconds), TimeUnit.NANOSECONDS);
        return new RuntimeServices(
                meters,
                new TrackerEnvironment(
                        () -> (double) (System.nanoTime() - start) / 1e9,
                        timer,
                        Require.positive(
                                "usher.lease", (double) settings.lease().toMillis() / 1e3),
                        task -> learning.execute(logged(task)),
                        supervision,
                        SplittableRandom::new,
                        secret),
                new TrackerStore(tracking.path(), InstantSource.system(), secret),
                fleet,
                discovery);
    }

    /** The same task, with any failure logged, so that it does not end its schedule. */
    private static Runnable logged(Runnable task) {
        return TaskUtils.decorateTaskWithErrorHandler(task, null, true);
    }

    @Bean
    BackgroundSimulations simulations() {
        return new BackgroundSimulations(Executors.newSingleThreadExecutor(task -> new Thread(task, "simulation")));
    }

    @Bean(destroyMethod = "shutdownNow")
    ScheduledExecutorService poller() {
        return Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "system-files"));
    }

    /** Estimates are brought up to date here. After a shutdown has begun, they need not be. */
    @Bean(destroyMethod = "shutdownNow")
    ExecutorService learning() {
        return new ScheduledThreadPoolExecutor(
                1, task -> new Thread(task, "learner"), new ThreadPoolExecutor.DiscardPolicy());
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
        return closing -> {
            catalog.stopHolding();
            catalog.saveTracking();
        };
    }

    /** The port opens only after this, so that the systems on disk answer from the first request. */
    @Bean
    @SuppressWarnings("FutureReturnValueIgnored") // Polling ends with its executor.
    Catalog catalog(
            UsherProperties settings,
            BackgroundPolicyBuilder precompute,
            RuntimeServices services,
            Environment environment,
            @Qualifier("poller") ScheduledExecutorService poller)
            throws IOException {
        Catalog catalog =
                new Catalog(new SystemStore(Path.of(settings.dataDir())), precompute, settings.putWait(), services);
        boolean relayed = RelayedSystems.load(settings.relays(), ownAddress(environment), catalog);
        if (settings.systemsDir() != null) {
            SystemFileWatcher files = new SystemFileWatcher(Path.of(settings.systemsDir()), catalog);
            poller.scheduleWithFixedDelay(logged(files::poll), POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
        } else if (!relayed) {
            SystemFileWatcher.loadBundled(catalog);
        }
        poller.scheduleWithFixedDelay(logged(catalog::saveTracking), SAVE_SECONDS, SAVE_SECONDS, TimeUnit.SECONDS);
        catalog.awaitBuilds();
        if (services.fleet() instanceof RedisFleet redis) {
            redis.start(catalog);
        }
        return catalog;
    }
}
