package io.usher.replay;

import io.usher.live.job.TrackedJob;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;

/**
 * HAProxy as an expert sets it for single workers and the five routes: maxconn 1, a priority class for each route by
 * its true size, and a timeout for its queue.
 */
final class ExpertBalancer implements Balancer {
    private final EventLoop loop;
    private final double timeout;
    private final double handover;
    private final Deque<String> free;
    private final PriorityQueue<Queued> queue =
            new PriorityQueue<>(Comparator.comparingDouble(Queued::size).thenComparingDouble(Queued::time));

    private record Queued(double size, double time, Forwarder forwarder) {}

    /** @param handover the seconds that a queued request takes to reach its server */
    ExpertBalancer(EventLoop loop, List<String> servers, double timeout, double handover) {
        this.loop = loop;
        this.timeout = timeout;
        this.handover = handover;
        free = new ArrayDeque<>(servers);
    }

    @Override
    public Runnable route(TrackedJob job, Forwarder forwarder, Runnable onRefusal) {
        Queued request = new Queued(FiveRoutes.relativeSize(job.jobClass()), loop.now(), forwarder);
        if (free.isEmpty()) {
            queue.add(request);
        } else {
            forward(request, free.remove());
        }
        loop.after(timeout, () -> {
            if (queue.remove(request)) {
                onRefusal.run();
            }
        });
        return () -> queue.remove(request);
    }

    private void forward(Queued request, String server) {
        request.forwarder.forward(server, status -> {
            Queued next = queue.poll();
            if (next == null) {
                free.add(server);
            } else {
                loop.after(handover, () -> forward(next, server));
            }
        });
    }
}
