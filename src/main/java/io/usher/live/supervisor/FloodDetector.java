package io.usher.live.supervisor;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.OfferedTraffic.RankedStream;
import io.usher.policy.ReleaseOrder;
import io.usher.value.admission.AdmissionValue.Stream;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells when costly jobs would take any worker that they are given, as those of a crawler with many addresses do. Their
 * queue then stands and does not grow, or far more of them come than could be served. One more worker would not clear
 * them, so it is kept for the cheapest jobs.
 */
final class FloodDetector {
    /** A queue stands if its backlog keeps within this part of so many seconds. Other queues seldom stay as still. */
    private static final double STILL = 0.1;

    private static final double SECONDS = 10;

    /** It goes on standing until it has grown or shrunk by this factor. With a worker less, it grows a little. */
    private static final double MOVED = 2;

    /** A class floods a farm that refuses jobs if it brings this many times both its capacity and all other work. */
    private static final double FLOOD = 2;

    /** The cheapest jobs may keep their worker this busy. They then wait for no longer than they run. */
    private static final double CHEAP_LOAD = 0.5;

    /** They get it if they would otherwise wait for this many times their size. */
    private static final double LONG_WAIT = 4;

    /** A job this much longer than the mean of its class still counts among the cheapest. */
    private static final double MARGIN = 1.4;

    /** A flooding job yields for this many times its wait, so that one of two thirds of its size goes at once. */
    private static final double YIELDS = 4;

    /** A longer job yields for only a little more, so it waits for about as long as the flood's own jobs. */
    private static final double LONGEST_YIELD = 4.1;

    private double level;
    private double since;
    private boolean standing;
    private @Nullable ReleaseOrder order;

    /** Whether a queue stands, whatever its jobs are. */
    boolean standing() {
        return standing;
    }

    /** The order of release during a flood, or null if there is none. */
    @Nullable
    ReleaseOrder order() {
        return order;
    }

    /** Looks at a farm that is not overloaded. */
    void review(
            CongestionSupervisor.Queue queue,
            boolean limitsProved,
            FarmEstimate farm,
            Supplier<List<RankedStream>> traffic,
            double now) {
        boolean moved = standing
                ? queue.backlog() > MOVED * level || queue.backlog() < level / MOVED
                : Math.abs(queue.backlog() - level) > STILL * SECONDS;
        if (moved || queue.callersLeave() || queue.held() <= ReleaseOrder.MOST_DEFERRED) {
            level = queue.backlog();
            since = now;
            standing = false;
            order = null;
        } else if (!standing && limitsProved && now >= since + SECONDS) {
            standing = true;
            level = queue.backlog();
            order = order(traffic.get(), level / queue.held(), queue.longestWait(), farm);
        }
    }

    /** Looks at one that is, and so refuses jobs. */
    void reviewOverload(List<RankedStream> traffic, double patience, FarmEstimate farm, double now) {
        Stream most = traffic.stream()
                .map(RankedStream::stream)
                .max(Comparator.comparingDouble(Stream::load))
                .orElseThrow();
        since = now;
        standing = false;
        double others =
                traffic.stream().mapToDouble(each -> each.stream().load()).sum() - most.load();
        boolean floods = most.load() > (order == null ? FLOOD : 1) * Math.max(1, others);
        order = !floods ? null : order != null ? order : order(traffic, most.work(), patience, farm);
    }

    /** @param work the seconds for which a flooding job would keep the whole farm, and so a cheap one waiting */
    private static @Nullable ReleaseOrder order(
            List<RankedStream> traffic, double work, double wait, FarmEstimate farm) {
        double workers = 0;
        double longest = 0;
        for (Stream stream : traffic.stream()
                .map(RankedStream::stream)
                .sorted(Comparator.comparingDouble(Stream::work))
                .toList()) {
            workers += stream.rate() * stream.service();
            if (LONG_WAIT * stream.service() > work || (workers > CHEAP_LOAD && longest > 0)) {
                break;
            }
            longest = stream.work() * farm.capacity();
        }
        return longest == 0
                ? null
                : new ReleaseOrder(YIELDS, 1, work * farm.capacity(), wait, MARGIN * longest, LONGEST_YIELD * wait);
    }
}
