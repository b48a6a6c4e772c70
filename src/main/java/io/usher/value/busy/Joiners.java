package io.usher.value.busy;

/** N(u), the expected number of jobs that join a queue before its backlog u is cleared, and its integral. */
public interface Joiners {
    double count(double backlog);

    /** The integral of N from 0 to u: the waiting that the backlog causes later jobs under FCFS. */
    double waiting(double backlog);

    /** The waiting that more work on top of the backlog causes them. */
    default double addedWaiting(double backlog, double work) {
        return waiting(backlog + work) - waiting(backlog);
    }

    /** Holds N still beyond a backlog, which continues the waiting along its tangent. */
    default Joiners linearBeyond(double limit) {
        return limit == Double.POSITIVE_INFINITY ? this : new Capped(this, limit);
    }

    /** Under Poisson arrivals N(u) = λu/(1 − ρ), whatever the law of the sizes. */
    record Poisson(double slope) implements Joiners {
        @Override
        public double count(double backlog) {
            return slope * backlog;
        }

        @Override
        public double waiting(double backlog) {
            return addedWaiting(0, backlog);
        }

        @Override
        public double addedWaiting(double backlog, double work) {
            return slope * work * (backlog + work / 2);
        }
    }

    record Capped(Joiners free, double limit) implements Joiners {
        @Override
        public double count(double backlog) {
            return free.count(Math.min(backlog, limit));
        }

        @Override
        public double waiting(double backlog) {
            return addedWaiting(0, backlog);
        }

        @Override
        public double addedWaiting(double backlog, double work) {
            double curved = Math.max(0, Math.min(work, limit - backlog));
            return (curved > 0 ? free.addedWaiting(backlog, curved) : 0) + (work - curved) * free.count(limit);
        }
    }
}
