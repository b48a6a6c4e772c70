package io.usher.fleet;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.catalog.Fleet;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.FleetStatus;
import io.usher.model.text.MessageText;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.springframework.core.NestedExceptionUtils;

/**
 * Shares the trackers' events with other instances through Redis. A tracker only puts its events in a queue, which one
 * thread sends. Each message comes back to its sender, and if that takes too long, the instance goes on alone and
 * connects anew.
 */
public final class RedisFleet implements Fleet, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisFleet.class);

    private static final long HEARTBEAT = TimeUnit.MILLISECONDS.toNanos(200);

    /** Events that are later than this would mislead more than they tell. */
    private static final long LONGEST_ECHO = TimeUnit.MILLISECONDS.toNanos(600);

    private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(500);

    /**
     * Snapshots are asked for whenever events were missed. These come unasked, for a server or a system that one
     * instance had before another.
     */
    private static final long SNAPSHOTS = TimeUnit.SECONDS.toNanos(3);

    /**
     * A message costs about as much as ten events, so in a dense stream the next one waits this long for each event in
     * the last, up to a limit.
     */
    private static final long GATHER_PER_EVENT = 100_000;

    private static final long LONGEST_GATHER = TimeUnit.MILLISECONDS.toNanos(10);
    private static final int SPARSE_EVENTS = 4;

    /** This is two seconds of the fastest traffic. Past it, the connection is given up. */
    private static final int MOST_QUEUED = 100_000;

    private final String instance = UUID.randomUUID().toString().substring(0, 13);
    private final RedisChannel redis;
    private final BlockingQueue<Supplier<FleetMessage.Entry>> outbox = new LinkedBlockingQueue<>(MOST_QUEUED);

    /** When each message that has not come back yet was sent. */
    private final Queue<Long> unechoed = new ConcurrentLinkedQueue<>();

    private final AtomicBoolean snapshotsWanted = new AtomicBoolean();
    private final AtomicBoolean snapshotsOwed = new AtomicBoolean();
    private final AtomicBoolean warnedOfMessage = new AtomicBoolean();
    private volatile FleetStatus status =
            new FleetStatus(false, 1, "This instance has not reached Redis yet, and goes on alone.");
    private volatile boolean connected;
    private volatile boolean echoed;
    private volatile boolean overflowed;
    private volatile boolean closed;
    private @Nullable Thread sender;
    private long sent;

    public RedisFleet(String url, MeterRegistry meters) {
        redis = new RedisChannel(url);
        Gauge.builder("usher.fleet.sharing", this, fleet -> fleet.status.sharing() ? 1 : 0)
                .description("1 while this instance shares its jobs through Redis")
                .register(meters);
        Gauge.builder("usher.fleet.instances", this, fleet -> fleet.status.instances())
                .description("Instances that this one hears from, itself included")
                .register(meters);
    }

    @Override
    public FleetLink link(String system) {
        return new FleetLink() {
            @Override
            public void publish(Supplier<FleetEvent> event) {
                if (connected && !outbox.offer(() -> new FleetMessage.Entry(system, event.get()))) {
                    overflowed = true;
                }
            }

            @Override
            public FleetStatus status() {
                return status;
            }
        };
    }

    @Override
    public void catchUp() {
        snapshotsWanted.set(true);
    }

    public synchronized void start(Catalog catalog) {
        sender = new Thread(() -> run(catalog), "fleet");
        sender.start();
    }

    private void run(Catalog catalog) {
        Peers peers = new Peers(catalog);
        while (!closed) {
            String fault;
            try (RedisChannel.Connection connection = redis.connect(message -> take(message, peers))) {
                fault = share(connection, catalog, peers);
            } catch (InterruptedException stopping) {
                Thread.currentThread().interrupt();
                return;
            } catch (RuntimeException failure) {
                Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
                fault = "cannot be used ("
                        + requireNonNullElse(
                                cause.getMessage(), cause.getClass().getSimpleName()) + ")";
            }
            connected = false;
            peers.dropAll();
            if (!closed) {
                report(
                        new FleetStatus(
                                false,
                                1,
                                "Redis at " + redis.address() + " " + MessageText.printable(fault)
                                        + ", so this instance goes on alone."),
                        Level.WARN);
                LockSupport.parkNanos(RETRY);
            }
        }
    }

    /** Sends events for as long as Redis keeps up, and then says what is wrong with it. */
    private String share(RedisChannel.Connection connection, Catalog catalog, Peers peers) throws InterruptedException {
        outbox.clear();
        unechoed.clear();
        overflowed = false;
        echoed = false;
        connected = true;
        snapshotsWanted.set(true);
        long nextSnapshots = System.nanoTime();
        Sharing reported = null;
        while (connection.isOpen() && !(closed && outbox.isEmpty())) {
            long now = System.nanoTime();
            String refusal = connection.refusal();
            if (refusal != null) {
                return refusal;
            }
            Long oldest = unechoed.peek();
            if (overflowed || (oldest != null && now - oldest > LONGEST_ECHO)) {
                return "is slow";
            }
            peers.dropSilent(now);
            Sharing sharing = new Sharing(peers.count() + 1, connection.drainsRefusal());
            if (echoed && !sharing.equals(reported)) {
                reported = sharing;
                report(sharing.status(redis.address()), sharing.drainsRefusal == null ? Level.INFO : Level.WARN);
            }
            if (snapshotsOwed.getAndSet(false) || now - nextSnapshots >= 0) {
                nextSnapshots = now + SNAPSHOTS;
                connection.renewDrains();
                catalog.tracked().forEach(system -> system.tracker().publishSnapshot());
            }
            send(connection, peers);
        }
        return "has closed the connection";
    }

    private void send(RedisChannel.Connection connection, Peers peers) throws InterruptedException {
        List<Supplier<FleetMessage.Entry>> queued = new ArrayList<>();
        boolean asks = snapshotsWanted.getAndSet(false);
        Optional.ofNullable(outbox.poll(asks ? 0 : HEARTBEAT, TimeUnit.NANOSECONDS))
                .ifPresent(queued::add);
        outbox.drainTo(queued);
        List<FleetMessage.Entry> batch = queued.stream().map(Supplier::get).toList();
        if (asks) {
            connection.readDrains(entry -> peers.apply("", entry));
        }
        for (FleetMessage.Entry entry : batch) {
            if (entry.event() instanceof FleetEvent.Drain drain) {
                connection.keepDrain(entry.system(), drain);
            } else if (entry.event() instanceof FleetEvent.Snapshot snapshot) {
                snapshot.drains().forEach(drain -> connection.keepDrain(entry.system(), drain));
            }
        }
        byte[] message = new FleetMessage(instance, ++sent, asks).write(batch);
        unechoed.add(System.nanoTime());
        connection.publish(message);
        if (batch.size() > SPARSE_EVENTS) {
            LockSupport.parkNanos(Math.min(LONGEST_GATHER, GATHER_PER_EVENT * batch.size()));
        }
    }

    private void take(byte[] message, Peers peers) {
        try {
            FleetMessage header = FleetMessage.read(message);
            if (header.instance().equals(instance)) {
                Long sentAt = unechoed.poll();
                echoed = sentAt != null && System.nanoTime() - sentAt <= LONGEST_ECHO;
            } else if (connected) {
                if (peers.take(header, FleetMessage.entries(message), System.nanoTime())) {
                    snapshotsWanted.set(true);
                }
                if (header.asksForSnapshots()) {
                    snapshotsOwed.set(true);
                }
            }
        } catch (RuntimeException unusable) {
            // The gap that it leaves in its sender's numbers brings a snapshot.
            if (!warnedOfMessage.getAndSet(true)) {
                LOG.warn(
                        "A message on the Redis channel cannot be used, and is ignored: {}",
                        MessageText.printable(unusable.toString()));
            }
        }
    }

    private record Sharing(int instances, @Nullable String drainsRefusal) {
        FleetStatus status(String redis) {
            String drains = drainsRefusal == null
                    ? ""
                    : " Redis refuses to keep drains (" + MessageText.printable(drainsRefusal)
                            + "), so only the instances keep them.";
            return new FleetStatus(
                    true, instances, "This instance shares its jobs through Redis at " + redis + "." + drains);
        }
    }

    private void report(FleetStatus next, Level level) {
        if (!next.reason().equals(status.reason())) {
            LOG.atLevel(level).log(next.reason());
        }
        status = next;
    }

    /** Sends what is left, such as the releases of a shutdown. */
    @Override
    public synchronized void close() throws InterruptedException {
        closed = true;
        if (sender != null) {
            sender.join(TimeUnit.NANOSECONDS.toMillis(LONGEST_ECHO));
            sender.interrupt();
        }
        redis.close();
    }
}
