package io.usher.simulation.engine;

/**
 * Prices and sums up the jobs of a run that this engine does not drive, so that its result stands beside the engine's
 * own.
 */
public final class ResultRecorder {
    private final StatisticsCollector statistics;

    /**
     * A job that has ended.
     * @param number its place among the arrivals
     * @param found the jobs that were at its server when it came
     * @param fee its own fee there, or NaN
     */
    public record Ended(
            int number,
            int server,
            int found,
            double arrival,
            double size,
            double holdingCost,
            double fee,
            double response,
            double service) {}

    public ResultRecorder(SimulationSetup setup) {
        statistics = new StatisticsCollector(setup, Simulation.BATCHES);
    }

    public void record(Ended job) {
        SimulatedJob task = new SimulatedJob(job);
        statistics.charge(task, job.found, false);
        statistics.record(task, job.response, job.service);
    }

    public SimulationResult result(double lastArrival) {
        return statistics.outcome(lastArrival);
    }
}
