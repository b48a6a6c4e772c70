package io.usher.simulation.engine;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.cost.CostModel;
import io.usher.model.cost.CrowdingPenalty;
import io.usher.model.cost.DeadlinePenalty;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.simulation.workload.Workload;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prices the finished jobs and sums them up, in memory that does not grow with their number. */
final class StatisticsCollector {
    /** An overload is told from a burst only on this many jobs, and by delays that rise this much along the run. */
    private static final int ENOUGH_JOBS = 1000;

    private static final double RISE = 1.5;

    private final SystemDefinition system;
    private final ResponseObserver observer;
    private final CostModel cost;
    private final Server[] servers;
    private final int warmUp;
    private final int jobs;
    private final BatchSums[] batches;
    private final double batchesPerJob;
    private final int[] taken;
    private final double[] busy;

    StatisticsCollector(SimulationSetup setup, int batchCount) {
        Workload workload = setup.workload();
        system = setup.system();
        observer = setup.observer();
        cost = system.cost();
        servers = system.servers().toArray(Server[]::new);
        warmUp = workload.warmUp();
        jobs = workload.jobs();
        double serviceTime = workload.meanSize()
                / system.servers().stream().mapToDouble(Server::speed).max().orElseThrow();
        batches = Stream.generate(() -> new BatchSums(serviceTime))
                .limit(Math.min(batchCount, jobs))
                .toArray(BatchSums[]::new);
        batchesPerJob = (double) batches.length / jobs;
        taken = new int[servers.length];
        busy = new double[servers.length];
    }

    /** Notes the penalties that a job runs up as it joins. */
    void charge(SimulatedJob task, int found, boolean moved) {
        CrowdingPenalty crowding = cost.crowding();
        List<Double> table = servers[task.server].admissionCosts();
        task.charges = (moved ? requireNonNullElse(cost.transferPenalty(), 0.0) : 0)
                + (crowding != null && found > crowding.above() ? crowding.penalty() : 0)
                + (table == null ? 0 : table.get(Math.min(found, table.size() - 1)));
    }

    void reject(int number) {
        if (number >= warmUp) {
            batchOf(number).reject(requireNonNullElse(cost.rejectionPenalty(), 0.0));
        }
    }

    void record(SimulatedJob task, double response, double service) {
        busy[task.server] += service;
        if (task.number >= warmUp) {
            // The clock's rounding must not make a job wait, or be late, that did not.
            double rounding = 0x1p-50 * (task.arrival + response);
            double waiting = response - service > rounding ? response - service : 0;
            DeadlinePenalty deadline = cost.deadline();
            boolean late = deadline != null && deadline.measure().of(waiting, service) > deadline.limit() + rounding;
            double paid = task.charges
                    + servers[task.server].feeFor(task.fee, service)
                    + task.holdingCost * cost.delay().of(waiting, service);
            batchOf(task.number)
                    .add(deadline != null && late ? paid + deadline.penalty() : paid, waiting, service, task.size);
            taken[task.server]++;
            observer.ended(task.number, response);
        }
    }

    private BatchSums batchOf(int number) {
        return batches[(int) ((number - warmUp + 0.5) * batchesPerJob)];
    }

    SimulationResult outcome(double span) {
        List<JobStatistics> parts =
                Arrays.stream(batches).map(BatchSums::figures).toList();
        BatchSums all = Arrays.stream(batches).reduce(BatchSums::absorb).orElseThrow();
        List<Double> shares =
                Arrays.stream(taken).mapToObj(count -> (double) count / jobs).toList();
        return new SimulationResult(
                all.figures(), parts, shares, jobs >= ENOUGH_JOBS && rising(parts) ? overload(span) : null);
    }

    /** Queues that grow steadily make the delays of the run's thirds stand as 1 : 3 : 5. */
    private static boolean rising(List<JobStatistics> parts) {
        int third = parts.size() / 3;
        double[] delays = IntStream.of(0, (parts.size() - third) / 2, parts.size() - third)
                .mapToDouble(from -> parts.subList(from, from + third).stream()
                        .mapToDouble(JobStatistics::meanResponse)
                        .sum())
                .toArray();
        return delays[1] > RISE * delays[0]
                && delays[2] > Math.sqrt(RISE) * delays[1]
                && delays[2] < 2 * RISE * delays[1];
    }

    private @Nullable String overload(double span) {
        for (int server = 0; server < servers.length; server++) {
            double load = busy[server] / (span * servers[server].workers());
            if (load > 1 && span > 0) {
                return MessageText.quote(system.server(server).id()) + " gets a load of "
                        + SignificantDigits.format(Math.ceil(100 * load) / 100) + ", and delays keep rising";
            }
        }
        return null;
    }
}
