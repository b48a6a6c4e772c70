package io.usher.replay;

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

    public FaultyBackend start(EventLoop loop) {
        return kind.apply(shape, loop);
    }

    /** The work that it can do in a second. */
    public double capacity() {
        int jobs = Math.min(shape.slots(), 1000);
        return jobs * shape.pace().applyAsDouble(jobs);
    }
}
