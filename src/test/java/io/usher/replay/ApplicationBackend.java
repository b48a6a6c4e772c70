package io.usher.replay;

import java.util.ArrayDeque;
import java.util.Deque;

/** A job takes a worker, computes for half of its share, waits or queries a database, and computes again. */
final class ApplicationBackend extends FaultyBackend {
    private final FaultyBackend processor;
    private final SimulatedBackend database;
    private final double share;
    private final Deque<Runnable> waiting = new ArrayDeque<>();
    private int atWork;

    /**
     * @param shape gives its workers and its speed
     * @param processor how it computes
     * @param share the part of a job's time alone in which it computes
     * @param database where the rest goes, or null if the job only waits
     */
    ApplicationBackend(
            BackendShape shape, EventLoop loop, BackendShape processor, double share, SimulatedBackend database) {
        super(shape, loop);
        this.processor = new FaultyBackend(processor, loop);
        this.share = share;
        this.database = database;
    }

    @Override
    void hang(boolean wanted) {
        processor.hang(wanted);
    }

    @Override
    public int count() {
        return atWork + waiting.size();
    }

    @Override
    public void send(double work, Runnable onEnd) {
        waiting.add(() -> run(work / shape.pace().applyAsDouble(1), onEnd));
        startNext();
    }

    private void startNext() {
        if (atWork < shape.slots() && !waiting.isEmpty()) {
            atWork++;
            waiting.remove().run();
        }
    }

    private void run(double seconds, Runnable onEnd) {
        Runnable finish = () -> processor.send(share * seconds / 2, () -> {
            atWork--;
            startNext();
            onEnd.run();
        });
        processor.send(share * seconds / 2, () -> {
            if (database == null) {
                loop.after((1 - share) * seconds, finish);
            } else {
                database.send((1 - share) * seconds, finish);
            }
        });
    }
}
