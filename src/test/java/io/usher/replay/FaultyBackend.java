package io.usher.replay;

import java.util.function.IntConsumer;

/** A simulated server whose shape can change as it runs, and that can be made to refuse, to fail or to hang. */
public class FaultyBackend extends SimulatedBackend {
    /** A refusal or a failure takes this many seconds. */
    private static final double ERROR_SECONDS = 0.002;

    final EventLoop loop;

    /** It refuses a job that finds this many waiting. */
    int mostWaiting = Integer.MAX_VALUE;

    private int errorStatus;
    private boolean hanging;

    FaultyBackend(BackendShape shape, EventLoop loop) {
        super(shape, loop);
        this.loop = loop;
    }

    /** Each job in a batch is slower by this fraction for every other one in it. */
    public static BackendShape batches(int size, double slowdown, double speed) {
        return new BackendShape(size, jobs -> speed / (1 + slowdown * (jobs - 1)));
    }

    void reshape(BackendShape changed) {
        change(() -> shape = changed);
    }

    /** Answers every new request at once with this status or, given 0, stops doing so. */
    void failWith(int status) {
        errorStatus = status;
    }

    /** While it hangs, it takes requests and does no work. */
    void hang(boolean wanted) {
        change(() -> hanging = wanted);
    }

    @Override
    double pace() {
        return hanging ? 0 : super.pace();
    }

    /** Takes a request, and tells the listener the status of its reply when that is ready. */
    void send(ProxyRequest request, IntConsumer listener) {
        boolean full = request.takesWorker() && count() >= (long) shape.slots() + mostWaiting;
        if (errorStatus != 0 || full) {
            int status = errorStatus != 0 ? errorStatus : 429;
            loop.after(ERROR_SECONDS, () -> listener.accept(status));
        } else if (request.takesWorker()) {
            send(request.work(), () -> listener.accept(request.status()));
        } else {
            loop.after(request.work(), () -> listener.accept(request.status()));
        }
    }
}
