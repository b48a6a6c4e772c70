package io.usher.catalog;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.TimeUnit;

/** Runs builds at once on the caller's thread or, while held, when the test says so. */
final class ManualThreads extends AbstractExecutorService {
    private final List<Runnable> waiting = new ArrayList<>();
    private boolean held;

    void hold() {
        held = true;
    }

    void release() {
        held = false;
        shutdownNow().forEach(Runnable::run);
    }

    @Override
    public void execute(Runnable task) {
        if (held) {
            waiting.add(task);
        } else {
            task.run();
        }
    }

    @Override
    public List<Runnable> shutdownNow() {
        List<Runnable> tasks = List.copyOf(waiting);
        waiting.clear();
        return tasks;
    }

    @Override
    public void shutdown() {}

    @Override
    public boolean isShutdown() {
        return false;
    }

    @Override
    public boolean isTerminated() {
        return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
        return true;
    }
}
