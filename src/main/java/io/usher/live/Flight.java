package io.usher.live;

import io.usher.model.state.Job;
import io.usher.model.state.RemainingWork;
import io.usher.policy.Decision;

/** A job in flight. */
final class Flight {
    final String id;
    final Lane lane;
    final long number;
    final double admitted;

    /** Its expected service time; 0 if nothing is known yet. */
    final double estimate;

    /** The standard deviation of the log of its true service time. */
    final double noise;

    final double holdingCost;
    final double priority;
    final Guess guess;
    final Decision.Action choice;

    double expires;

    /** The service that it has had, as far as the ledger can tell. */
    double served;

    /** When a later job was seen to end before it, and when that one was admitted. NaN until then. */
    double overtakenAt = Double.NaN;

    double overtakerAdmitted = Double.NaN;

    /** Whether the job before it failed or was given up, and so may have held the worker for longer. */
    boolean unsureStart;

    /** Its discipline's key, fixed while it waits. */
    double key;

    Flight(String id, Lane lane, long number, double now, Job job, Guess guess, Decision.Action choice) {
        this.id = id;
        this.lane = lane;
        this.number = number;
        this.guess = guess;
        this.choice = choice;
        admitted = now;
        estimate = guess.known() ? lane.serviceTime(job) : 0;
        noise = guess.noise();
        holdingCost = job.holdingCost(lane.index);
        priority = job.priority();
    }

    /** Whether it has run so long that a client who gives up has the server to blame. */
    boolean longOverdue() {
        return estimate > 0 && served > Math.max(0.25, 5 * estimate);
    }

    /** An overdue job never looks finished. */
    double remaining() {
        double done = Math.max(0, served);
        double overdue = estimate == 0 ? done : Math.min(done - estimate, estimate);
        return Math.max(overdue, RemainingWork.expected(estimate, done, noise));
    }
}
