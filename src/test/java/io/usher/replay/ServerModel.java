package io.usher.replay;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A kind of simulated server.
 *
 * @param shape what it can do at its best, which gives its capacity
 */
public record ServerModel(BackendShape shape, BiFunction<BackendShape, EventLoop, FaultyBackend> kind) {
    /** It always works as its shape says. */
    public static ServerModel of(BackendShape shape) {
        return new ServerModel(shape, FaultyBackend::new);
    }

    /** It runs whatever waits as one batch, which each further job makes longer by this fraction. */
    public static ServerModel batching(int size, double slowdown, double speed) {
        return new ServerModel(FaultyBackend.batches(size, slowdown, speed), BatchingBackend::new);
    }

    /** @see GrowingBackend */
    public static ServerModel growing(int least, int most, int step, int backlog, double speed) {
        return new ServerModel(
                BackendShape.workers(most, speed),
                (shape, loop) -> new GrowingBackend(shape, loop, least, step, backlog));
    }

    /** It is a round trip of this many seconds away. */
    public static ServerModel distant(BackendShape shape, double roundTrip) {
        return new ServerModel(shape, (own, loop) -> new DistantBackend(own, loop, roundTrip));
    }

    /** @see MultiProcessBackend */
    public static ServerModel processes(int processes, int threads, double speed) {
        return new ServerModel(
                BackendShape.workers(processes * threads, speed),
                (shape, loop) -> new MultiProcessBackend(shape, loop, processes));
    }

    /** Its workers compute for this share of a job's time, on cores that they share. */
    public static ServerModel application(int workers, int cores, double share, double speed) {
        return new ServerModel(
                computing(workers, cores / share, speed),
                (shape, loop) -> new ApplicationBackend(shape, loop, BackendShape.sharedCores(cores, 1), share, null));
    }

    /** It takes any number of jobs, and computes for one at a time without a break. */
    public static ServerModel eventLoop(double share, double speed) {
        return new ServerModel(
                computing(Integer.MAX_VALUE, 1 / share, speed),
                (shape, loop) -> new ApplicationBackend(shape, loop, BackendShape.workers(1, 1), share, null));
    }

    /** This many servers of this model have one database, in which a job spends all but this share of its time. */
    public static ServerModel beforeDatabase(int servers, int workers, int cores, double share) {
        Map<EventLoop, SimulatedBackend> databases = Caffeine.newBuilder()
                .weakKeys()
                .weakValues()
                .<EventLoop, SimulatedBackend>build()
                .asMap();
        return new ServerModel(
                computing(workers, cores / (1 - share) / servers, 1),
                (shape, loop) -> new ApplicationBackend(
                        shape,
                        loop,
                        BackendShape.workers(workers, 1),
                        share,
                        databases.computeIfAbsent(
                                loop, own -> new SimulatedBackend(BackendShape.sharedCores(cores, 1), own))));
    }

    private static BackendShape computing(int workers, double capacity, double speed) {
        return new BackendShape(workers, jobs -> speed * Math.min(1, capacity / jobs));
    }

    public FaultyBackend start(EventLoop loop) {
        return kind.apply(shape, loop);
    }

    /** The work that it can do in a second. */
    public double capacity() {
        int jobs = Math.min(shape.slots(), 1000);
        return jobs * shape.pace().applyAsDouble(jobs);
    }
}
