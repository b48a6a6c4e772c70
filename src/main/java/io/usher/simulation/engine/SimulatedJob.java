package io.usher.simulation.engine;

import io.usher.simulation.workload.ArrivingJob;

/** A job in the farm. */
final class SimulatedJob {
    /** Its place among the arrivals. */
    final int number;

    final double arrival;
    final double size;
    final double serviceTime;
    final double holdingCost;

    /** Its own fee, or NaN. */
    final double fee;

    final double priority;

    /** The service time and the holding cost as the dispatcher believes them. */
    final double estimate;

    final double believedHoldingCost;

    int server;

    /** Penalties so far. */
    double charges;

    /** Service still to do, while it waits. */
    double remaining;

    /** When it will end, by its server's clock, while it is served. */
    double due;

    SimulatedJob(int number, ArrivingJob job, int server) {
        this.number = number;
        this.server = server;
        arrival = job.time();
        size = job.trueSize(server);
        serviceTime = job.trueServiceTime(server);
        holdingCost = job.trueHoldingCost(server);
        fee = job.fee(server);
        priority = job.priority();
        estimate = job.serviceTime(server);
        believedHoldingCost = job.holdingCost(server);
        remaining = serviceTime;
    }

    SimulatedJob(ResultRecorder.Ended job) {
        number = job.number();
        server = job.server();
        arrival = job.arrival();
        size = job.size();
        serviceTime = job.service();
        holdingCost = job.holdingCost();
        fee = job.fee();
        priority = 0;
        estimate = serviceTime;
        believedHoldingCost = holdingCost;
    }
}
