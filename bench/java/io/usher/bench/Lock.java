package io.usher.bench;

import io.usher.live.Tracker;
import io.usher.live.TrackerEnvironment;
import io.usher.live.job.Caller;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.FleetStatus;
import io.usher.live.job.TrackedJob;
import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.SimulatedBackend;
import io.usher.testing.TestSystem;
import io.usher.testing.TestTracker;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;

/**
 * The CPU time of each hold of a tracker's lock, with 4,000 classes, 64 workers a server and 2,000 jobs held. It runs
 * on a simulated clock, several times over, and only the last round counts, when the code is compiled.
 * <pre>bench/run lock [SERVERS]</pre>
 */
public final class Lock {
    private static final ThreadMXBean CPU = ManagementFactory.getThreadMXBean();
    private static final int ROUNDS = 3;
    private static final int WORKERS = 64;
    private static final int HELD = 2000;

    private final Map<String, Histogram> holds = new LinkedHashMap<>();
    private final Map<String, SimulatedBackend> backends = new HashMap<>();
    private final EventLoop loop = new EventLoop();
    private final Random random = new Random(1);
    private final int servers;
    private final Tracker tracker;
    private Histogram current = new Histogram(3);
    private Supplier<FleetEvent> lastEvent;
    private int held;

    private final class TimedLock extends ReentrantLock {
        private long since;

        @Override
        public void lock() {
            super.lock();
            since = CPU.getCurrentThreadCpuTime();
        }

        @Override
        public void unlock() {
            current.recordValue(CPU.getCurrentThreadCpuTime() - since);
            super.unlock();
        }
    }

    private final class Link implements FleetLink {
        @Override
        public void publish(Supplier<FleetEvent> event) {
            lastEvent = event;
        }

        @Override
        public FleetStatus status() {
            return new FleetStatus(true, 2, "");
        }
    }

    private Lock(int servers) throws ReflectiveOperationException {
        this.servers = servers;
        tracker = tracker();
    }

    private TestSystem farm(int count) {
        return TestSystem.of(
                "{learn: true, hold: true, policy: {type: lwl}, servers: %s}",
                TestSystem.servers(count, "workers: 64, limit: 64"));
    }

    private Tracker tracker() throws ReflectiveOperationException {
        TestSystem farm = farm(servers);
        TrackerEnvironment environment = new TrackerEnvironment(
                loop::now, loop::after, 60, Runnable::run, Runnable::run, () -> new SplittableRandom(1), "");
        Tracker made = new Tracker(farm.system(), 1, farm.policy(), environment, new Link(), line -> {});
        Object ledgerLock = field(made).get(made);
        field(ledgerLock).set(ledgerLock, new TimedLock());
        return made;
    }

    private static Field field(Object owner) throws NoSuchFieldException {
        Field field = owner.getClass().getDeclaredField("lock");
        field.setAccessible(true);
        return field;
    }

    public static void main(String[] arguments) throws ReflectiveOperationException {
        Lock last = null;
        for (int round = 0; round < ROUNDS; round++) {
            last = new Lock(arguments.length > 0 ? Integer.parseInt(arguments[0]) : 16);
            last.run();
        }
        Timing.print("%-34s %9s %9s %9s %9s", "Microseconds of CPU in a hold", "holds", "median", "p99.9", "longest");
        last.holds.forEach((name, times) -> Timing.print(
                "%-34s %,9d %9.1f %9.1f %9.1f",
                name,
                times.getTotalCount(),
                times.getValueAtPercentile(50) / 1e3,
                times.getValueAtPercentile(99.9) / 1e3,
                times.getMaxValue() / 1e3));
    }

    private void measure(String name, Runnable work) {
        current = holds.computeIfAbsent(name, unused -> new Histogram(3));
        work.run();
    }

    private void run() throws ReflectiveOperationException {
        measure("Picks and completions", () -> send(80_000));
        Timing.print(
                "%,d held, %,d classes, limit %s",
                tracker.state().held(),
                tracker.state().estimates().classes().size(),
                tracker.state().servers().get(0).limit());
        Tracker other = tracker();
        for (int repeat = 0; repeat < 20; repeat++) {
            measure("State, activity and saving", () -> {
                tracker.state();
                tracker.activity();
                tracker.save();
            });
            TestSystem changed = farm(servers + repeat % 2);
            measure("A new revision", () -> tracker.define(changed.system(), 2, changed.policy()));
            measure("A snapshot for the fleet", tracker::publishSnapshot);
            measure("Another instance's jobs", () -> {
                other.receive("first", lastEvent.get());
                other.outOfReach("first");
            });
        }
        measure("Releasing all at shutdown", tracker::stop);
    }

    /** Sends jobs of about a second, somewhat faster than they are done, while there is room to hold them. */
    private void send(int jobs) {
        for (int job = 0; job < jobs; job++) {
            do {
                loop.runUntil(loop.now() + random.nextExponential() / (1.5 * servers * WORKERS));
            } while (held >= HELD);
            int route = random.nextInt(4000);
            double work = (0.25 + 0.5 * (route % 4)) * Math.exp(0.3 * random.nextGaussian());
            held++;
            tracker.placeWhenFree(
                            TrackedJob.of(
                                    null,
                                    null,
                                    "GET /" + "abcdefgh".charAt(route / 512) + "/x" + route / 32 % 16 + "/y"
                                            + route % 32),
                            Caller.PROXY)
                    .thenAccept(placed -> {
                        held--;
                        backends.computeIfAbsent(
                                        placed.server().id(),
                                        id -> new SimulatedBackend(BackendShape.workers(WORKERS, 1), loop))
                                .send(work, () -> tracker.complete(TestTracker.served(placed.id())));
                    });
        }
    }
}
