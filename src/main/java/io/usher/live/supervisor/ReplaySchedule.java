package io.usher.live.supervisor;

import io.usher.live.backend.BackendState;
import io.usher.model.server.Server;
import java.util.List;
import java.util.stream.IntStream;

/** Says when recent jobs are next to be replayed: often while there are few, and then seldom enough to cost little. */
public final class ReplaySchedule {
    /** Fewer jobs cannot show a gain. */
    public static final int FIRST_JOBS = 100;

    /** A replay of the rule in use follows this many new jobs and seconds. It takes a few milliseconds. */
    private static final int CHECK_JOBS = 1000;

    private static final double CHECK_SECONDS = 1;

    /** A search of every candidate follows a wholly new sample and this many seconds. It takes ten times as long. */
    private static final double SEARCH_SECONDS = 20;

    /** A speed that has moved by this much in its log calls for a new search. */
    private static final double SPEED_STEP = 0.2;

    public enum Due {
        NOTHING,
        CHECK,
        SEARCH
    }

    private List<BackendState> searched = List.of();
    private List<Server> measured = List.of();
    private long jobsAtCheck;
    private long jobsAtSearch;
    private double checkedAt = Double.NEGATIVE_INFINITY;
    private double searchedAt = Double.NEGATIVE_INFINITY;

    /** Tells what is due, and counts it as done. */
    public Due take(List<BackendState> backends, long jobs, double now) {
        if (now < checkedAt + CHECK_SECONDS) {
            return Due.NOTHING;
        }
        boolean search = changed(backends)
                || jobs >= 2 * jobsAtSearch
                || (jobs >= jobsAtSearch + RecentJobs.KEPT && now >= searchedAt + SEARCH_SECONDS);
        if (!search && jobs < jobsAtCheck + Math.min(CHECK_JOBS, jobsAtCheck / 2)) {
            return Due.NOTHING;
        }
        checkedAt = now;
        jobsAtCheck = jobs;
        if (search) {
            searched = backends;
            measured = backends.stream().map(BackendState::measured).toList();
            searchedAt = now;
            jobsAtSearch = jobs;
        }
        return search ? Due.SEARCH : Due.CHECK;
    }

    /** Whether these servers, their workers or their speeds differ from those of the last search. */
    public boolean changed(List<BackendState> backends) {
        return !backends.equals(searched)
                || IntStream.range(0, backends.size())
                        .anyMatch(i ->
                                backends.get(i).workers() != measured.get(i).workers()
                                        || Math.abs(Math.log(backends.get(i).speed()
                                                        / measured.get(i).speed()))
                                                > SPEED_STEP);
    }
}
