package io.usher.replay;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;

/** A server that works on its jobs on a simulated clock. */
public class SimulatedBackend {
    /** @param due the reading of {@link #done} at which it ends */
    private record Task(double work, Runnable onEnd, double due) {}

    private final EventLoop loop;
    private final Deque<Task> waiting = new ArrayDeque<>();
    private final PriorityQueue<Task> running = new PriorityQueue<>(Comparator.comparingDouble(Task::due));
    BackendShape shape;

    /** The work that a job has had if it was in a slot all along, as of the time {@link #updated}. */
    private double done;

    private double updated;

    /** Tells the timer for the next end from those that changes have outdated. */
    private long timer;

    public SimulatedBackend(BackendShape shape, EventLoop loop) {
        this.shape = shape;
        this.loop = loop;
    }

    /** The jobs that are in its slots or wait for one. */
    public int count() {
        return running.size() + waiting.size();
    }

    /** Takes a job with this many seconds of work at speed 1. */
    public void send(double work, Runnable onEnd) {
        change(() -> waiting.add(new Task(work, onEnd, 0)));
    }

    double pace() {
        return running.isEmpty() ? 0 : shape.pace().applyAsDouble(running.size());
    }

    /** Makes a change that may alter the pace, and sets the timer for the next end. */
    void change(Runnable how) {
        done += (loop.now() - updated) * pace();
        updated = loop.now();
        how.run();
        while (running.size() < shape.slots() && !waiting.isEmpty()) {
            Task next = waiting.remove();
            running.add(new Task(next.work, next.onEnd, done + next.work));
        }
        long own = ++timer;
        if (pace() > 0) {
            loop.after((running.element().due - done) / pace(), () -> {
                if (own == timer) {
                    finishFirst();
                }
            });
        }
    }

    private void finishFirst() {
        Task first = running.element();
        change(running::remove);
        first.onEnd.run();
    }
}
