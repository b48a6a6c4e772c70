package io.usher.relay;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.usher.catalog.Catalog;
import io.usher.catalog.SystemName;
import io.usher.document.FileErrors;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/** Opens the relays that the settings name, and closes them once their requests have finished. */
public final class Relays implements SmartLifecycle {
    /** Each request takes the tracker's lock twice, so more event loops than this would wait for each other. */
    private static final int MOST_LOOPS = 4;

    /**
     * Traefik turns to its backups only once its health check has failed. So at a shutdown the relays stay open for two
     * of the documented checks, if anything has asked for readiness lately.
     */
    private static final Duration NOTICE = Duration.ofSeconds(2);

    private static final Duration LATELY = Duration.ofSeconds(10);
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Map<String, RelaySettings> settings;
    private final Duration warmUp;
    private final Duration grace;
    private final Catalog catalog;
    private final MeterRegistry meters;
    private final LongSupplier clock;
    private final List<RelayLoop> loops = new CopyOnWriteArrayList<>();
    private final Map<Relay, Acceptor> relays = new ConcurrentHashMap<>();
    private volatile @Nullable EventLoopGroup threads;
    private volatile long lastAsked;

    /**
     * @param settings by the name of the system
     * @param warmUp how long the relays may be exercised before they open
     * @param grace how long requests may go on at a shutdown
     * @param clock in nanoseconds
     */
    public Relays(
            Map<String, RelaySettings> settings,
            Duration warmUp,
            Duration grace,
            Catalog catalog,
            MeterRegistry meters,
            LongSupplier clock) {
        this.settings = settings;
        this.warmUp = warmUp;
        this.grace = grace;
        this.catalog = catalog;
        this.meters = meters;
        this.clock = clock;
        lastAsked = clock.getAsLong() - LATELY.toNanos();
    }

    /** Whether every relay can serve. */
    public boolean ready() {
        lastAsked = clock.getAsLong();
        return relays.size() == settings.size() && relays.keySet().stream().allMatch(relay -> relay.fault == null);
    }

    /** Whether every thread of theirs is at work. */
    public boolean alive() {
        return loops.stream().noneMatch(RelayLoop::stuck)
                && relays.values().stream().noneMatch(Acceptor::died);
    }

    List<RelayLoop> loops() {
        return loops;
    }

    @Override
    public boolean isAutoStartup() {
        return !settings.isEmpty();
    }

    @Override
    public void start() {
        int count = Math.min(MOST_LOOPS, Runtime.getRuntime().availableProcessors());
        EventLoopGroup started =
                new MultiThreadIoEventLoopGroup(count, new DefaultThreadFactory("relay"), NioIoHandler.newFactory());
        threads = started;
        HostAddresses hosts = new HostAddresses(HostAddresses.machinesResolver(started.next()), clock);
        while (loops.size() < count) {
            loops.add(new RelayLoop(started.next(), Budget.ofProcess(count), hosts, clock));
        }
        Gauge.builder(
                        "usher.relay.budget.used",
                        loops,
                        all -> all.stream()
                                .mapToDouble(loop -> loop.budget.share())
                                .average()
                                .orElse(0))
                .description("The share that connections keep of the memory and the descriptors which they may")
                .register(meters);
        try {
            if (!warmUp.isZero()) {
                RelayWarmUp.run(loops, catalog, clock, warmUp);
            }
            settings.forEach(
                    (system, own) -> InvalidInputException.within("usher.relays." + system, () -> open(system, own)));
        } catch (RuntimeException failure) {
            stop();
            throw failure;
        }
    }

    private Relay open(String system, RelaySettings own) {
        SystemName.require(system);
        if (own.clientHeader() != null) {
            Require.header("client-header", own.clientHeader());
        }
        Require.between("timeout", (double) own.timeout().toMillis() / 1e3, 1, 1e6);
        try {
            Relay relay = new Relay(system, own, new ListenSocket(own.address(), own), catalog, meters, clock);
            relays.put(relay, new Acceptor(relay, loops));
            return relay;
        } catch (IOException failure) {
            throw new InvalidInputException(
                    "listen",
                    own.address() + " cannot be opened: " + FileErrors.reason(failure),
                    "Use a free port of this machine, or a socket in a directory that Usher may write to");
        }
    }

    @Override
    public void stop() {
        EventLoopGroup started = threads;
        threads = null;
        if (started == null) {
            return;
        }
        relays.keySet().forEach(relay -> relay.stopping = true);
        if (clock.getAsLong() - lastAsked < LATELY.toNanos()) {
            await(relays::isEmpty, NOTICE);
        }
        relays.values().forEach(Acceptor::stop);
        await(() -> relays.keySet().stream().allMatch(relay -> relay.connections.get() == 0), grace);
        loops.forEach(RelayLoop::closeAll);
        loops.clear();
        started.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(NOTICE.toMillis());
    }

    private void await(BooleanSupplier done, Duration longest) {
        long end = clock.getAsLong() + longest.toNanos();
        while (!done.getAsBoolean() && end - clock.getAsLong() > 0) {
            LockSupport.parkNanos(LOOK_NANOS);
        }
    }

    @Override
    public boolean isRunning() {
        return threads != null;
    }
}
