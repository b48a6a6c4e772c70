package io.usher.replay;

import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Adds servers so that each has some number of requests, as the servers themselves report them. It samples them once a
 * second, and decides on the mean of each period. It removes a server only after five minutes without need of it.
 *
 * @param target the requests that it wants in each server
 * @param period the seconds between its decisions
 * @param startup the seconds until a server that it asks for takes requests
 */
public record Autoscaler(double target, int period, double startup, int least, int most) {
    private static final double STABILIZATION = 300;

    /**
     * @param requests by server, those that it has now
     * @param list is told the number of servers whenever that changes
     */
    public void start(EventLoop loop, double until, IntUnaryOperator requests, IntConsumer list) {
        var state = new Object() {
            int wanted = least;
            double sum;
            double lastNeeded;
        };
        for (int second = 1; second < until; second++) {
            boolean decides = second % period == 0;
            loop.after(second, () -> {
                state.sum += IntStream.range(0, most).map(requests).sum();
                if (decides) {
                    int needed = (int) Math.max(least, Math.min(most, Math.ceil(state.sum / period / target)));
                    state.sum = 0;
                    state.lastNeeded = needed >= state.wanted ? loop.now() : state.lastNeeded;
                    if (needed > state.wanted || loop.now() - state.lastNeeded > STABILIZATION) {
                        int next = Math.max(needed, state.wanted - 1);
                        state.wanted = next;
                        loop.after(startup, () -> list.accept(next));
                    }
                }
            });
        }
    }
}
