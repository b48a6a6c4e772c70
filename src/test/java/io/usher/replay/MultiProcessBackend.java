package io.usher.replay;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Its slots are the threads of several processes. Any process may accept a request, however busy it is, and the request
 * then waits in that one's queue. Gunicorn's threaded workers do so.
 */
final class MultiProcessBackend extends FaultyBackend {
    private final List<FaultyBackend> processes;

    MultiProcessBackend(BackendShape shape, EventLoop loop, int count) {
        super(shape, loop);
        processes = Stream.generate(() -> new FaultyBackend(shape, loop))
                .limit(count)
                .toList();
        reshape(shape);
    }

    @Override
    void reshape(BackendShape changed) {
        super.reshape(changed);
        processes.forEach(
                process -> process.reshape(new BackendShape(changed.slots() / processes.size(), changed.pace())));
    }

    @Override
    void hang(boolean wanted) {
        processes.forEach(process -> process.hang(wanted));
    }

    @Override
    public int count() {
        return processes.stream().mapToInt(FaultyBackend::count).sum();
    }

    @Override
    public void send(double work, Runnable onEnd) {
        // The draw goes by the time alone, so that a request has the same luck under every balancer.
        int process = new SplittableRandom(Double.doubleToLongBits(loop.now())).nextInt(processes.size());
        processes.get(process).send(work, onEnd);
    }
}
