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
    /** The order is worked out anew after this many seconds, since rates and sizes are least known at first. */
    private static final double SECONDS = 10;

    /** A class floods a farm that refuses jobs if it brings this many times both its capacity and all other work. */
    private static final double FLOOD = 2;

    /** The cheapest jobs may keep their worker this busy. They then wait for no longer than they run. */
    private static final double CHEAP_LOAD = 0.5;

    /** They get it if they would otherwise wait for this many times their size. */
    private static final double LONG_WAIT = 4;

    /** Once it is kept, the next cheapest share it at this many times theirs, since that costs no more capacity. */
    private static final double SHARING_WAIT = 2;

    /** A job this much longer than the mean of its class still counts among the cheapest. */
    private static final double MARGIN = 1.4;

    /** A flooding job yields for this many times its wait, so that one of two thirds of its size goes at once. */
    private static final double YIELDS = 4;

    /** A longer job yields for only a little more, so it waits for about as long as the flood's own jobs. */
    private static final double LONGEST_YIELD = 4.1;

    private final StandingQueue standingQueue = new StandingQueue();
    private double since;
    private boolean standing;
    private @Nullable ReleaseOrder order;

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
        double size = standingQueue.review(queue.present(), farm.workers());
        if (size == 0) {
            standing = false;
            order = null;
        } else if (!ReleaseOrder.FIRST.defers(queue.held())
                && queue.held() > 0
                && (standing ? now >= since + SECONDS : limitsProved)) {
            standing = true;
            since = now;
            order = order(traffic.get(), size / farm.capacity(), queue.longestWait(), farm);
        }
    }

    /** Looks at one that is, and so refuses jobs. */
    void reviewOverload(List<RankedStream> traffic, double patience, FarmEstimate farm, double now) {
        standing = false;
        if (order == null || now >= since + SECONDS) {
            Stream most = heaviest(traffic);
            double others =
                    traffic.stream().mapToDouble(each -> each.stream().load()).sum() - most.load();
            boolean floods = most.load() > (order == null ? FLOOD : 1) * Math.max(1, others);
            order = floods ? order(traffic, most.work(), patience, farm) : null;
            since = now;
        }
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
            if (longest == 0
                    ? LONG_WAIT * stream.service() > work
                    : SHARING_WAIT * stream.service() > work || workers > CHEAP_LOAD) {
                break;
            }
            longest = stream.work() * farm.capacity();
        }
        if (longest == 0 || farm.anyShares()) {
            return null;
        }
        double flooding = heaviest(traffic).work() * farm.capacity();
        return new ReleaseOrder(YIELDS * wait / flooding, LONGEST_YIELD * wait, 0, false, MARGIN * longest, true);
    }

    private static Stream heaviest(List<RankedStream> traffic) {
        return traffic.stream()
                .map(RankedStream::stream)
                .max(Comparator.comparingDouble(Stream::load))
                .orElseThrow();
    }
}
