package io.usher.live.supervisor;

import io.usher.live.ledger.ArrivedJob;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells when the queue is that of a closed loop, in which a client such as a crawler sends a job for each that ends.
 * The number of its jobs at the farm then stays the same while they come and go. Where jobs come regardless of each
 * other, that number makes a random walk for as long as they queue. It looks for this in the class with the most work.
 */
final class StandingQueue {
    /**
     * A random walk keeps within a range r for this many times (r + 2)² arrivals with a chance of about
     * exp(-3π²/2), which is under one in a million.
     */
    private static final double EVIDENCE = 3;

    /** This many counts allow a range of 16, which suits a crawler that pauses on some of its connections. */
    private static final int KEPT = 1024;

    /** The queue stands no longer once the count has changed by these factors. Growth does harm, so it ends sooner. */
    private static final double SHRUNK = 2;

    private static final double GROWN = 1.25;

    /** The class's count at each review that found a new job of it, the latest first. */
    private final Deque<Integer> counts = new ArrayDeque<>();

    private @Nullable String watched;
    private double lastArrival;
    private double needed = EVIDENCE;

    /** The highest count of the time for which the queue was found to stand, or 0 if it does not. */
    private int level;

    private record JobsOfClass(int count, double work, double lastArrival) {
        JobsOfClass plus(JobsOfClass other) {
            return new JobsOfClass(count + other.count, work + other.work, Math.max(lastArrival, other.lastArrival));
        }
    }

    /**
     * Returns the mean size of the jobs that stand, or 0 if none do.
     *
     * @param present the jobs that are held or at the servers
     */
    double review(List<ArrivedJob> present, int workers) {
        Map<String, JobsOfClass> classes = new HashMap<>();
        for (ArrivedJob job : present) {
            if (job.size().work() > 0 && !job.size().idle()) {
                classes.merge(
                        job.size().jobClass(), new JobsOfClass(1, job.size().work(), job.time()), JobsOfClass::plus);
            }
        }
        classes.values().removeIf(jobs -> jobs.count <= workers);
        if (level == 0 || !classes.containsKey(watched)) {
            watch(classes.entrySet().stream()
                    .max(Comparator.comparingDouble(each -> each.getValue().work))
                    .map(Map.Entry::getKey)
                    .orElse(null));
        }
        JobsOfClass jobs = classes.get(watched);
        if (jobs == null) {
            return 0;
        }
        follow(jobs);
        return level > 0 ? jobs.work / jobs.count : 0;
    }

    private void watch(@Nullable String jobClass) {
        if (!Objects.equals(jobClass, watched)) {
            watched = jobClass;
            needed = EVIDENCE;
            restart();
        }
    }

    private void follow(JobsOfClass jobs) {
        if (level > 0 && (jobs.count > GROWN * level || jobs.count < level / SHRUNK)) {
            // Jobs that come at a fixed pace can pass for a closed loop. Their queue must not grow step by step.
            needed *= jobs.count > level ? 2 : 1;
            restart();
        }
        if (level == 0 && jobs.lastArrival > lastArrival) {
            counts.addFirst(jobs.count);
            if (counts.size() > KEPT) {
                counts.removeLast();
            }
            level = steadyLevel();
        }
        lastArrival = jobs.lastArrival;
    }

    private void restart() {
        counts.clear();
        level = 0;
    }

    private int steadyLevel() {
        int least = Integer.MAX_VALUE;
        int highest = 0;
        int arrivals = 0;
        for (int count : counts) {
            least = Math.min(least, count);
            highest = Math.max(highest, count);
            if (++arrivals >= needed * Math.pow(highest - least + 2, 2)) {
                return highest;
            }
        }
        return 0;
    }
}
