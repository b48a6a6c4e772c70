package io.usher.evaluation.farm;

import io.usher.trace.JobDetail;
import io.usher.trace.Trace;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The servers in a log that can stand in for each other. A log often has others beside them: a port that only
 * redirects, a server of static files, or one that fails every request. A replay must not send those the pool's jobs.
 *
 * @param members the jobs of each server, by its name
 * @param others the names of the rest
 */
record ServerPool(SortedMap<String, int[]> members, List<String> others) {
    /** Routes with a smaller share of the jobs count as one, since each says little about a server. */
    private static final double RARE = 0.01;

    /** A server does not do a kind of job if it had under this share of those that it would have had as a peer. */
    private static final double HARDLY = 0.1;

    /** If fewer than this were to be expected, to have had none is chance. */
    private static final double LEAST_EXPECTED = 8;

    /** The pool is that of the server which did the most work that succeeded. */
    static ServerPool of(Trace trace, SortedMap<String, int[]> servers) {
        Map<@Nullable String, Integer> routes = new HashMap<>();
        IntStream.range(0, trace.jobs())
                .forEach(job -> routes.merge(trace.detail(job).route(), 1, Integer::sum));
        routes.values().removeIf(jobs -> jobs < RARE * trace.jobs());
        Function<int[], Map<JobKind, Integer>> kinds = jobs -> {
            Map<JobKind, Integer> counts = new HashMap<>();
            for (int job : jobs) {
                JobDetail detail = trace.detail(job);
                String route = routes.containsKey(detail.route()) ? detail.route() : null;
                counts.merge(new JobKind(route, detail.statusClass()), 1, Integer::sum);
            }
            return counts;
        };
        int[] main = Collections.max(
                servers.values(),
                Comparator.comparingDouble(jobs -> Arrays.stream(jobs)
                        .filter(job -> trace.detail(job).statusClass() <= 2)
                        .mapToDouble(trace::size)
                        .sum()));
        Map<JobKind, Integer> usual = kinds.apply(main);
        SortedMap<String, int[]> members = new TreeMap<>(servers);
        members.values()
                .removeIf(jobs -> 2L * foreign(kinds.apply(jobs), jobs.length, usual, main.length) > jobs.length);
        return new ServerPool(
                members,
                servers.keySet().stream().filter(id -> !members.containsKey(id)).toList());
    }

    /** The number of a server's jobs that are of kinds which the main server does not do. */
    private static int foreign(Map<JobKind, Integer> own, int ownJobs, Map<JobKind, Integer> usual, int usualJobs) {
        return own.entrySet().stream()
                .filter(kind -> {
                    double expected = (double) usualJobs * kind.getValue() / ownJobs;
                    return expected >= LEAST_EXPECTED && usual.getOrDefault(kind.getKey(), 0) < HARDLY * expected;
                })
                .mapToInt(Map.Entry::getValue)
                .sum();
    }
}
