package io.usher.live.supervisor;

import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.ServerEstimate;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Says when recent jobs are next to be replayed: often while there are few, and then seldom enough to cost little. */
final class ReplaySchedule {
    /** Fewer jobs cannot show a gain. */
    static final int FIRST_JOBS = 100;

    /** A replay of the rule in use follows this many new jobs and seconds. It takes a few milliseconds. */
    private static final int CHECK_JOBS = 1000;

    private static final double CHECK_SECONDS = 1;

    /** A search of every candidate follows a wholly new sample and this many seconds. It takes ten times as long. */
    private static final double SEARCH_SECONDS = 20;

    /** A speed that has moved by this much in its log calls for a new search. */
    private static final double SPEED_STEP = 0.2;

    enum Due {
        NOTHING,
        CHECK,
        SEARCH
    }

    private List<ServerEstimate> searched = List.of();
    private long jobsAtCheck;
    private long jobsAtSearch;
    private double checkedAt = Double.NEGATIVE_INFINITY;
    private double searchedAt = Double.NEGATIVE_INFINITY;

    /** Tells what is due, and counts it as done. */
    Due take(List<ServerEstimate> servers, long jobs, double now) {
        if (jobs < FIRST_JOBS || now < checkedAt + CHECK_SECONDS) {
            return Due.NOTHING;
        }
        // Estimates that keep moving wait for the next check, or they would call for a search every second.
        boolean others = !PolicySource.backends(servers).equals(PolicySource.backends(searched));
        if (!others && jobs < jobsAtCheck + Math.min(CHECK_JOBS, jobsAtCheck / 2) / (changed(servers) ? 2 : 1)) {
            return Due.NOTHING;
        }
        boolean search = changed(servers)
                || jobs >= 2 * jobsAtSearch
                || (jobs >= jobsAtSearch + RecentJobs.KEPT && now >= searchedAt + SEARCH_SECONDS);
        checkedAt = now;
        jobsAtCheck = jobs;
        if (search) {
            searched = servers;
            searchedAt = now;
            jobsAtSearch = jobs;
        }
        return search ? Due.SEARCH : Due.CHECK;
    }

    /** Whether these servers, their workers or their speeds differ from those of the last search. */
    boolean changed(List<ServerEstimate> servers) {
        return servers.size() != searched.size()
                || IntStream.range(0, servers.size()).anyMatch(i -> differ(servers.get(i), searched.get(i)));
    }

    private static boolean differ(ServerEstimate one, ServerEstimate other) {
        return !one.backend().equals(other.backend())
                || one.belief().places() != other.belief().places()
                || !Objects.equals(one.server().limit(), other.server().limit())
                || Math.abs(Math.log(one.speed() / other.speed())) > SPEED_STEP;
    }
}
