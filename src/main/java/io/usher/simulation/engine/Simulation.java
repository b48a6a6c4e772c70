package io.usher.simulation.engine;

import io.usher.model.distribution.Correlation;
import io.usher.model.server.Discipline;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.simulation.workload.ArrivingJob;
import io.usher.simulation.workload.Workload;
import io.usher.value.table.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One policy's run through one experiment. */
public final class Simulation extends ServerEnvironment {
    /** The stretches of a run that give its confidence intervals. */
    public static final int BATCHES = 20;

    /** Past these, a run stops. The last is for policies that read every job present at each decision. */
    private static final int IN_FARM = 500_000;

    private static final int IN_LISTED_QUEUE = 5_000;
    private static final int REPORT_EVERY = 256;

    private final SimulationSetup setup;
    private final SystemDefinition system;
    private final SimulatedDispatcher dispatcher;
    private final RequiredState needs;
    private final SimulatedServer[] servers;
    private final StatisticsCollector statistics;
    private final int inQueue;
    private int present;
    private double lookedAt;

    /** @param shared makes the one queue that stands for all the servers; null if each has its own */
    private Simulation(
            SimulationSetup setup,
            SimulatedDispatcher dispatcher,
            RequiredState needs,
            @Nullable Function<ServerEnvironment, SimulatedServer> shared,
            int batches) {
        super(setup.sizeNoise());
        this.setup = setup;
        this.dispatcher = dispatcher;
        this.needs = needs;
        system = setup.system();
        List<Integer> all = positions(system);
        servers = shared != null
                ? new SimulatedServer[] {shared.apply(this)}
                : all.stream()
                        .map(server -> SimulatedServer.of(setup, server, this))
                        .toArray(SimulatedServer[]::new);
        statistics = new StatisticsCollector(setup, batches);
        boolean listed = all.stream()
                .anyMatch(server -> needs.queues().get(server) == QueueDetail.JOBS
                        || (needs.queues().get(server) == QueueDetail.BACKLOG
                                && system.server(server).workers() > 1));
        inQueue = listed ? IN_LISTED_QUEUE : IN_FARM;
    }

    /** @param batches the stretches of jobs that are tallied apart, for confidence intervals */
    public static Simulation of(SimulationSetup setup, Policy policy, int batches) {
        SimulatedDispatcher dispatcher = SimulatedDispatcher.of(policy, setup.system(), dispatcherRandom(setup));
        return new Simulation(setup, dispatcher, policy.needs(), null, batches);
    }

    /** The same, with the policy told how old its readings are, as the service is by a caller that sends their age. */
    public static Simulation withAges(SimulationSetup setup, Policy policy, int batches) {
        return setup.staleness() == 0 || policy.rescheduler() != null
                ? of(setup, policy, batches)
                : new Simulation(
                        setup,
                        policy.dispatcherForReadings(setup.system(), dispatcherRandom(setup))::choose,
                        policy.needs(),
                        null,
                        batches);
    }

    public static Simulation ofPeakEwma(SimulationSetup setup, int batches) {
        SimulatedDispatcher dispatcher = new PeakEwmaDispatcher(setup, dispatcherRandom(setup));
        return new Simulation(
                setup, dispatcher, RequiredState.ofEach(setup.system(), false, QueueDetail.COUNT), null, batches);
    }

    /** One queue in front of all the workers, which no dispatcher can have. */
    public static Simulation ofSharedQueue(SimulationSetup setup, int batches) {
        SystemDefinition system = setup.system();
        Discipline discipline = system.server(0).discipline();
        boolean apart = system.servers().stream()
                .anyMatch(server -> server.discipline() != discipline
                        || server.dedicated() != null
                        || server.fee().law() != null
                        || server.admissionCosts() != null);
        if (apart
                || discipline == Discipline.PS
                || system.workVariesByServer()
                || system.cost().holdingCostPerServer() == Correlation.INDEPENDENT
                || system.cost().crowding() != null
                || system.arrivals() instanceof ArrivalProcess.Booked) {
            throw new InvalidInputException(
                    "servers", "have jobs, costs or disciplines that one queue cannot stand for", "Leave it out");
        }
        return shared(setup, run -> new PriorityOrderServer(run, system, positions(system)), batches);
    }

    private static Simulation shared(
            SimulationSetup setup, Function<ServerEnvironment, SimulatedServer> queue, int batches) {
        RequiredState needs = RequiredState.ofEach(setup.system(), false, QueueDetail.NOTHING);
        return new Simulation(setup, (job, queues) -> 0, needs, queue, batches);
    }

    private static List<Integer> positions(SystemDefinition system) {
        return IntStream.range(0, system.servers().size()).boxed().toList();
    }

    private static RandomGenerator dispatcherRandom(SimulationSetup setup) {
        return new SplittableRandom(setup.seed()).split();
    }

    /** Runs once, unless it is cancelled through the progress that it reports. */
    public SimulationResult run(Progress progress) {
        Workload workload = setup.workload();
        Supplier<ArrivingJob> arrivals = workload.open();
        RandomGenerator noise = new SplittableRandom(~setup.seed());
        List<QueueState> queues = Arrays.asList(servers);
        double nextLook = setup.staleness() == 0 ? Double.POSITIVE_INFINITY : 0;
        int total = workload.warmUp() + workload.jobs();
        for (int number = 0; number < total; number++) {
            ArrivingJob job = arrivals.get();
            if (job.time() >= nextLook) {
                double look = Math.floor(job.time() / setup.staleness()) * setup.staleness();
                now = Math.max(now, Math.min(look, job.time()));
                lookedAt = now;
                queues = snapshots();
                nextLook = look + setup.staleness();
            }
            now = job.time();
            if (sizeNoise > 0 && !workload.hasEstimates()) {
                job.setEstimateError(setup.estimateError(noise));
            }
            int found =
                    place(number, job, job.bound() == ArrivingJob.NONE ? dispatcher.route(job, queues) : job.bound());
            if (found > inQueue
                    || (present > IN_FARM
                            && Arrays.stream(servers)
                                            .mapToInt(SimulatedServer::count)
                                            .sum()
                                    > IN_FARM)) {
                return SimulationResult.stopped("over " + inQueue + " jobs piled up by job " + (number + 1));
            }
            if (number % REPORT_EVERY == 0) {
                progress.checkpoint();
                progress.reached((double) number / total);
            }
        }
        progress.reached(1);
        double lastArrival = now;
        now = Double.MAX_VALUE;
        Arrays.stream(servers).forEach(SimulatedServer::catchUp);
        return statistics.outcome(lastArrival);
    }

    /** Tells how many jobs it found. */
    private int place(int number, ArrivingJob job, int server) {
        if (server == SimulatedDispatcher.REJECT) {
            statistics.reject(number);
            return 0;
        }
        SimulatedJob task = new SimulatedJob(number, job, server);
        present++;
        int found = servers[server].admit(task);
        statistics.charge(task, found, job.booked() != ArrivingJob.NONE && job.booked() != server);
        return found;
    }

    private record Reading(int count, double holdingCost, double backlog, List<QueuedJob> jobs, DoubleSupplier ageNow)
            implements QueueState {
        @Override
        public double age() {
            return ageNow.getAsDouble();
        }
    }

    private List<QueueState> snapshots() {
        return IntStream.range(0, servers.length)
                .<QueueState>mapToObj(server -> {
                    SimulatedServer simulated = servers[server];
                    QueueDetail need = needs.queues().get(server);
                    return new Reading(
                            simulated.count(),
                            simulated.holdingCost(),
                            need.compareTo(QueueDetail.BACKLOG) >= 0 ? simulated.backlog() : 0,
                            need == QueueDetail.JOBS ? simulated.jobs() : List.of(),
                            () -> now - lookedAt);
                })
                .toList();
    }

    @Override
    void finished(SimulatedJob task, double time, double service) {
        present--;
        statistics.record(task, time - task.arrival, service);
        dispatcher.finished(task.server, time, time - task.arrival);
    }
}
