package io.usher.live.decision;

import io.usher.live.estimate.OfferedTraffic.Rank;
import io.usher.live.estimate.OfferedTraffic.RankedStream;
import io.usher.policy.ReleaseOrder;
import io.usher.value.admission.AdmissionValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How the traffic stands to the farm. It is immutable.
 *
 * @param pressed whether its clients have a patience, and it is overloaded or has a backlog that is a good part of that
 * @param overloaded whether the backlog is long, and more work comes than the servers can do
 * @param limitsProved whether more jobs at the servers are known not to help
 * @param prices null unless it is overloaded, and its limits are proved
 * @param order that of release
 */
public record Congestion(
        boolean pressed,
        boolean overloaded,
        boolean limitsProved,
        @Nullable Prices prices,
        ReleaseOrder order) {
    public static final Congestion NONE = new Congestion(false, false, false, null, ReleaseOrder.FIRST);

    /** The value function of the present traffic. */
    public record Prices(List<RankedStream> streams, AdmissionValue value) {
        public static Prices of(List<RankedStream> streams, double patience) {
            return new Prices(
                    streams,
                    new AdmissionValue(
                            streams.stream().map(RankedStream::stream).toList(), patience));
        }

        /**
         * The number of classes that go before a job of this rank. It is -1 if there is room for all the jobs that it
         * does not outrank, since it is never refused for the sake of the others.
         */
        int place(Rank rank) {
            int place = 0;
            double load = 0;
            for (int i = 0; i < streams.size() && !rank.outranks(streams.get(i).first()); i++) {
                place += streams.get(i).first().precedes(rank) ? 1 : 0;
                load += streams.get(i).stream().load();
            }
            return load < 1 ? -1 : place;
        }
    }
}
