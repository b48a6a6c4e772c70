package io.usher.model.state;

import java.util.List;

/** What a policy sees of one server. It may ask only for the {@link QueueDetail} that it has declared. */
public interface QueueState {
    int count();

    /** The sum of the holding costs of the jobs present. Comes with the count. */
    double holdingCost();

    /** The time until a worker would be free if no other job came. With one worker, the server is then empty. */
    double backlog();

    /** The service time that the jobs present have left in all. It is NaN if they are not listed. */
    default double work() {
        List<QueuedJob> jobs = jobs();
        double work = jobs.isEmpty() ? Double.NaN : 0;
        for (QueuedJob job : jobs) {
            work += job.remaining();
        }
        return work;
    }

    /** How old this reading is. It is infinite if there is none. */
    default double age() {
        return 0;
    }

    /** Oldest first. */
    List<QueuedJob> jobs();
}
