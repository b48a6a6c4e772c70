package io.usher.replay;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Its slots are the threads of several processes. Any process may accept a request, however busy it is, and the request
 * then waits in that one's queue. Gunicorn's threaded workers do so.
 */
final class MultiProcessBackend extends FaultyBackend {
    private final List<FaultyBackend> processes;
    private final Random random;

    MultiProcessBackend(BackendShape shape, EventLoop loop, int count, long seed) {
        super(shape, loop);
        random = new Random(seed);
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
        processes.get(random.nextInt(processes.size())).send(work, onEnd);
    }
}
