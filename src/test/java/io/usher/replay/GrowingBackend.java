package io.usher.replay;

/**
 * Looks at its own queue once a second, as uWSGI's backlog algorithm does. It starts a step of further workers if over
 * some number of jobs wait, and stops one if fewer do.
 */
final class GrowingBackend extends FaultyBackend {
    private static final double PERIOD = 1;

    private final int least;
    private final int most;
    private final int step;
    private final int backlog;
    private boolean looking;

    GrowingBackend(BackendShape largest, EventLoop loop, int least, int step, int backlog) {
        super(new BackendShape(least, largest.pace()), loop);
        this.least = least;
        this.step = step;
        this.backlog = backlog;
        most = largest.slots();
    }

    @Override
    public void send(double work, Runnable onEnd) {
        super.send(work, onEnd);
        if (!looking) {
            looking = true;
            loop.at(PERIOD * Math.floor(loop.now() / PERIOD + 1), this::look);
        }
    }

    private void look() {
        int waiting = count() - shape.slots();
        int workers = shape.slots() + (waiting > backlog ? step : waiting < backlog ? -1 : 0);
        reshape(new BackendShape(Math.max(least, Math.min(most, workers)), shape.pace()));
        looking = count() > 0 || shape.slots() > least;
        if (looking) {
            loop.after(PERIOD, this::look);
        }
    }
}
