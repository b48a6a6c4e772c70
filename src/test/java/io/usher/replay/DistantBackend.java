package io.usher.replay;

/** A request takes half a round trip to reach it, and so does the reply to come back. */
final class DistantBackend extends FaultyBackend {
    private final double roundTrip;

    DistantBackend(BackendShape shape, EventLoop loop, double roundTrip) {
        super(shape, loop);
        this.roundTrip = roundTrip;
    }

    @Override
    public void send(double work, Runnable onEnd) {
        loop.after(roundTrip / 2, () -> super.send(work, () -> loop.after(roundTrip / 2, onEnd)));
    }
}
