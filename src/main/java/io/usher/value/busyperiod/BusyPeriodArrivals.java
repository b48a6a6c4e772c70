package io.usher.value.busyperiod;

/**
 * N(u): the expected number of jobs that join a queue before it empties, when it starts with the backlog u. Under FCFS
 * the integral of N is the waiting that the backlog causes later jobs. Under LCFS, N counts the jobs that overtake one
 * that is present (2016 paper, sections 3.2 and 4.1). It needs a load below 1.
 */
public interface BusyPeriodArrivals {
    double count(double backlog);

    /** The integral of N from 0 to u: the waiting that the backlog causes later jobs under FCFS. */
    double waiting(double backlog);

    /** The waiting that more work on top of the backlog causes them. */
    default double addedWaiting(double backlog, double work) {
        return waiting(backlog + work) - waiting(backlog);
    }

    /** Holds N still beyond a backlog, which continues the waiting along its tangent. */
    default BusyPeriodArrivals linearBeyond(double limit) {
        return limit == Double.POSITIVE_INFINITY ? this : new Capped(this, limit);
    }

    /** One of the phases of a rotation. Their table gives N for all of them for little more than for one. */
    interface Phase extends BusyPeriodArrivals {
        int phase();

        int period();

        /** Adds N in every phase, times a weight. */
        void addCounts(double backlog, double weight, double[] byPhase);
    }

    /** Under Poisson arrivals N(u) = λu/(1 − ρ), whatever the law of the sizes. */
    record Poisson(double slope) implements BusyPeriodArrivals {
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

    record Capped(BusyPeriodArrivals free, double limit) implements BusyPeriodArrivals {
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
