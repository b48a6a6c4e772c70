package io.usher.replay;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;

/** A server behind a simulated proxy. Its shape can change as it runs, and it can be made to fail or to hang. */
public final class SimulatedBackend {
    /** A refusal or a failure takes this many seconds. */
    private static final double ERROR_SECONDS = 0.002;

    /** @param due the reading of {@link #done} at which it ends */
    private record Task(ProxyRequest request, IntConsumer listener, double due) {}

    private final EventLoop loop;
    private final Deque<Task> waiting = new ArrayDeque<>();
    private final PriorityQueue<Task> running = new PriorityQueue<>(Comparator.comparingDouble(Task::due));
    private BackendShape shape;
    private int errorStatus;
    private boolean hanging;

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

    public void reshape(BackendShape changed) {
        change(() -> shape = changed);
    }

    /** Answers every new request at once with this status or, given 0, stops doing so. */
    public void failWith(int status) {
        errorStatus = status;
    }

    /** While it hangs, it takes requests and does no work. */
    public void hang(boolean wanted) {
        change(() -> hanging = wanted);
    }

    /** Takes a request, and tells the listener the status of its reply when that is ready. */
    public void send(ProxyRequest request, IntConsumer listener) {
        boolean full =
                request.takesWorker() && running.size() >= shape.slots() && waiting.size() >= shape.mostWaiting();
        if (errorStatus != 0 || full) {
            int status = errorStatus != 0 ? errorStatus : 429;
            loop.after(ERROR_SECONDS, () -> listener.accept(status));
        } else if (request.takesWorker()) {
            change(() -> waiting.add(new Task(request, listener, 0)));
        } else {
            loop.after(request.work(), () -> listener.accept(request.status()));
        }
    }

    private double pace() {
        return hanging || running.isEmpty() ? 0 : shape.pace().applyAsDouble(running.size());
    }

    private void change(Runnable how) {
        done += (loop.now() - updated) * pace();
        updated = loop.now();
        how.run();
        while (running.size() < shape.slots() && !waiting.isEmpty()) {
            Task next = waiting.remove();
            running.add(new Task(next.request, next.listener, done + next.request.work()));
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
        first.listener.accept(first.request.status());
    }
}
