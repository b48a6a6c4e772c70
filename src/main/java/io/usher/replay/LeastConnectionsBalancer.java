package io.usher.replay;

import io.usher.live.job.TrackedJob;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** A proxy's own least-connections: the server with the fewest open requests, with ties taken in turn. */
public final class LeastConnectionsBalancer implements Balancer {
    private final Map<String, Integer> open = new HashMap<>();
    private List<String> servers = List.of();
    private int previous = -1;

    /** Unless it is null, ties are broken at random. */
    @Nullable
    Random ties;

    /** Those that are no longer listed finish their requests. */
    public void setServers(List<String> ids) {
        servers = ids;
    }

    @Override
    public Runnable route(TrackedJob job, Forwarder forwarder, Runnable onRefusal) {
        previous = ties == null ? previous : ties.nextInt(servers.size());
        int best = (previous + 1) % servers.size();
        for (int step = 2; step <= servers.size(); step++) {
            int other = (previous + step) % servers.size();
            best = open.getOrDefault(servers.get(other), 0) < open.getOrDefault(servers.get(best), 0) ? other : best;
        }
        previous = best;
        String server = servers.get(best);
        open.merge(server, 1, Integer::sum);
        forwarder.forward(server, status -> open.merge(server, -1, Integer::sum));
        return () -> {};
    }
}
