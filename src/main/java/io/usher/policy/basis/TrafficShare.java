package io.usher.policy.basis;

import static java.util.Objects.requireNonNull;

import io.usher.model.distribution.Correlation;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.value.stream.CompetingServers;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.SizeBoundary;
import io.usher.value.stream.SizeRange;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The part of a system's arrivals that reaches one node of a routing tree.
 *
 * @param share the fraction of the jobs in the range that do
 */
public record TrafficShare(SystemDefinition system, double share, SizeRange range) {

    public static TrafficShare all(SystemDefinition system) {
        return new TrafficShare(system, 1, SizeRange.ALL);
    }

    TrafficShare part(double fraction) {
        return new TrafficShare(system, share * fraction, range);
    }

    TrafficShare interval(List<SizeBoundary> boundaries, int index) {
        return new TrafficShare(system, share, range.interval(boundaries, index));
    }

    /** All of these jobs, timed as on one server. */
    public JobStream at(int server) {
        return stream(source -> flow(source, source.speedAt(system.server(server))));
    }

    /** All of these jobs at speed 1, so that service times are sizes. */
    JobStream work() {
        return stream(source -> flow(source, 1));
    }

    /** For each server, the jobs that are shortest there. Servers that are equally fast share. */
    List<JobStream> shortest() {
        Map<ResolvedJobClass, Map<Double, Integer>> speeds = new HashMap<>();
        for (ResolvedJobClass source : system.sources()) {
            speeds.put(
                    source,
                    new TreeMap<>(system.servers().stream()
                            .collect(Collectors.toMap(source::speedAt, server -> 1, Integer::sum))));
        }
        return system.servers().stream()
                .map(server ->
                        stream(source -> shortest(source, source.speedAt(server), requireNonNull(speeds.get(source)))))
                .toList();
    }

    private JobClassStream shortest(ResolvedJobClass source, double speed, Map<Double, Integer> speeds) {
        if (system.sizePerServer() == Correlation.SAME) {
            double won = speed == Collections.max(speeds.keySet()) ? 1.0 / speeds.getOrDefault(speed, 1) : 0;
            return flow(source, speed).part(won, range);
        }
        Map<Double, Integer> competitors = new TreeMap<>();
        speeds.forEach((other, count) -> competitors.put(other / speed, other == speed ? count - 1 : count));
        competitors.remove(1.0, 0);
        return flow(source, speed).against(new CompetingServers(competitors));
    }

    private JobClassStream flow(ResolvedJobClass source, double speed) {
        return JobClassStream.of(source, speed).part(share, range);
    }

    private JobStream stream(Function<ResolvedJobClass, JobClassStream> flow) {
        return new JobStream(system.sources().stream().map(flow).toList());
    }
}
