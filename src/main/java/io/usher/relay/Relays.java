package io.usher.relay;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.catalog.SystemName;
import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.net.NetServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.SmartLifecycle;

/** Opens the relays that the settings name, and closes them once their requests have finished. */
public final class Relays implements SmartLifecycle {
    private static final Logger LOG = LoggerFactory.getLogger(Relays.class);

    /** Each request takes the tracker's lock twice, so more event loops than this would wait for each other. */
    private static final int MOST_LOOPS = 4;

    private final Map<String, RelaySettings> settings;
    private final String host;
    private final Duration warmUp;
    private final Duration grace;
    private final Catalog catalog;
    private final MeterRegistry meters;
    private final LongSupplier clock;
    private final List<NetServer> listeners = new CopyOnWriteArrayList<>();
    private final List<SocketFile> files = new ArrayList<>();
    private volatile @Nullable Vertx vertx;

    /**
     * @param settings by the name of the system
     * @param host where a relay listens that is given only a port
     * @param warmUp how long the relays may be exercised before they open
     * @param grace how long requests may go on at a shutdown
     * @param clock in nanoseconds
     */
    public Relays(
            Map<String, RelaySettings> settings,
            String host,
            Duration warmUp,
            Duration grace,
            Catalog catalog,
            MeterRegistry meters,
            LongSupplier clock) {
        this.settings = settings;
        this.host = host;
        this.warmUp = warmUp;
        this.grace = grace;
        this.catalog = catalog;
        this.meters = meters;
        this.clock = clock;
    }

    @Override
    public boolean isAutoStartup() {
        return !settings.isEmpty();
    }

    @Override
    public void start() {
        int loops = Math.min(MOST_LOOPS, Runtime.getRuntime().availableProcessors());
        Vertx started = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(loops)
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
        vertx = started;
        try {
            if (!warmUp.isZero()) {
                RelayWarmUp.run(started, catalog, clock, warmUp);
            }
            settings.forEach((system, own) ->
                    InvalidInputException.within("usher.relays." + system, () -> open(started, loops, system, own)));
        } catch (RuntimeException failure) {
            stop();
            throw failure;
        }
    }

    private Address open(Vertx started, int loops, String system, RelaySettings own) {
        SystemName.require(system);
        if (own.clientHeader() != null) {
            Require.header("client-header", own.clientHeader());
        }
        Require.between("timeout", (double) own.timeout().toMillis() / 1e3, 1, 1e6);
        Address address = Address.toListenOn("listen", own.listen(), host);
        Relay relay = new Relay(system, own, catalog, meters, clock);
        try {
            SocketFile file = address instanceof Address.Unix unix ? SocketFile.free(unix.path()) : null;
            join(started.deployVerticle(
                    () -> context -> relay.listen(context, ServerConnections.socketAddress(address))
                            .onSuccess(listeners::add),
                    new DeploymentOptions().setInstances(loops)));
            if (file != null) {
                files.add(file);
                file.openToAll();
            }
        } catch (IOException | CompletionException failure) {
            Throwable cause = failure instanceof IOException ? failure : requireNonNull(failure.getCause());
            throw new InvalidInputException(
                    "listen",
                    address + " cannot be opened: " + cause.getMessage(),
                    "Use a free port of this machine, or a socket in a directory that Usher may write to");
        }
        LOG.info("The relay of {} takes {} requests on {}.", system, own.protocol(), address);
        return address;
    }

    @CanIgnoreReturnValue
    static <T> T join(Future<T> step) {
        return step.toCompletionStage().toCompletableFuture().join();
    }

    @Override
    public void stop() {
        Vertx started = vertx;
        vertx = null;
        if (started != null) {
            // Another process may take a socket's place while requests finish here, so its file goes first.
            files.forEach(SocketFile::delete);
            join(Future.join(listeners.stream()
                            .map(listener -> listener.shutdown(grace))
                            .toList())
                    .otherwiseEmpty());
            join(started.close());
        }
    }

    @Override
    public boolean isRunning() {
        return vertx != null;
    }
}
