package io.usher.policy.basis;

import static java.util.Objects.requireNonNull;

import io.usher.model.JobSource;
import io.usher.model.SizePerServer;
import io.usher.model.SystemDefinition;
import io.usher.value.stream.Cut;
import io.usher.value.stream.Flow;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Rivals;
import io.usher.value.stream.SizeRange;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The part of a system's arrivals that reaches one point of a basis.
 *
 * @param share the fraction of the jobs in the range that do
 */
public record Traffic(SystemDefinition system, double share, SizeRange range) {

    public static Traffic all(SystemDefinition system) {
        return new Traffic(system, 1, SizeRange.ALL);
    }

    Traffic part(double fraction) {
        return new Traffic(system, share * fraction, range);
    }

    Traffic interval(List<Cut> cuts, int index) {
        return new Traffic(system, share, range.interval(cuts, index));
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
        Map<JobSource, Map<Double, Integer>> speeds = new HashMap<>();
        for (JobSource source : system.sources()) {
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

    private Flow shortest(JobSource source, double speed, Map<Double, Integer> speeds) {
        if (system.sizePerServer() == SizePerServer.SAME) {
            double won = speed == Collections.max(speeds.keySet()) ? 1.0 / speeds.getOrDefault(speed, 1) : 0;
            return flow(source, speed).part(won, range);
        }
        Map<Double, Integer> rivals = new TreeMap<>();
        speeds.forEach((other, count) -> rivals.put(other / speed, other == speed ? count - 1 : count));
        rivals.remove(1.0, 0);
        return flow(source, speed).against(new Rivals(rivals));
    }

    private Flow flow(JobSource source, double speed) {
        return Flow.of(source, speed).part(share, range);
    }

    private JobStream stream(Function<JobSource, Flow> flow) {
        return new JobStream(system.sources().stream().map(flow).toList());
    }
}
