package io.usher.replay;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;

/** Runs whatever waits as one batch, up to its slots. The jobs of a batch end together, and none can join it. */
final class BatchingBackend extends FaultyBackend {
    private record Job(double work, Runnable onEnd) {}

    private final Deque<Job> waiting = new ArrayDeque<>();

    BatchingBackend(BackendShape shape, EventLoop loop) {
        super(shape, loop);
    }

    @Override
    public int count() {
        return super.count() + waiting.size();
    }

    @Override
    public void send(double work, Runnable onEnd) {
        waiting.add(new Job(work, onEnd));
        startIfIdle();
    }

    private void startIfIdle() {
        if (super.count() > 0) {
            return;
        }
        List<Job> batch = Stream.generate(waiting::remove)
                .limit(Math.min(waiting.size(), shape.slots()))
                .toList();
        double work = batch.stream().mapToDouble(Job::work).average().orElse(0);
        batch.forEach(job -> super.send(work, () -> {
            job.onEnd.run();
            startIfIdle();
        }));
    }
}
