package io.usher.simulation.engine;

import io.usher.model.Arrivals;
import io.usher.model.Detail;
import io.usher.model.Discipline;
import io.usher.model.InvalidInputException;
import io.usher.model.Needs;
import io.usher.model.QueueState;
import io.usher.model.Snapshot;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.simulation.workload.Arrival;
import io.usher.simulation.workload.Workload;
import io.usher.value.Workshop;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** One policy's run through one experiment. */
public final class Simulation extends Floor {
    /** The stretches of a run that give its confidence intervals. */
    public static final int BATCHES = 20;

    /** Past these, a run stops. The last is for policies that read every job present at each decision. */
    private static final int IN_FARM = 500_000;

    private static final int IN_LISTED_QUEUE = 5_000;
    private static final int REPORT_EVERY = 256;

    private final Experiment experiment;
    private final SystemDefinition system;
    private final Router router;
    private final Needs needs;
    private final Station[] stations;
    private final Tally tally;
    private final int inQueue;
    private int present;

    private Simulation(Experiment experiment, Router router, Needs needs, boolean shared, int batches) {
        super(experiment.sizeNoise());
        this.experiment = experiment;
        this.router = router;
        this.needs = needs;
        system = experiment.system();
        List<Integer> all = IntStream.range(0, system.servers().size()).boxed().toList();
        stations = shared
                ? new Station[] {new OrderedStation(this, system, all)}
                : all.stream().map(server -> Station.of(system, server, this)).toArray(Station[]::new);
        tally = new Tally(system, experiment.workload(), batches);
        boolean listed = all.stream()
                .anyMatch(server -> needs.queues().get(server) == Detail.JOBS
                        || (needs.queues().get(server) == Detail.BACKLOG
                                && system.server(server).workers() > 1));
        inQueue = listed ? IN_LISTED_QUEUE : IN_FARM;
    }

    /** @param batches the stretches of jobs that are tallied apart, for confidence intervals */
    public static Simulation of(Experiment experiment, Policy policy, int batches) {
        Router router = Router.of(policy, experiment.system(), routerRandom(experiment));
        return new Simulation(experiment, router, policy.needs(), false, batches);
    }

    public static Simulation ofPeakEwma(Experiment experiment, int batches) {
        Router router = new PeakEwma(experiment, routerRandom(experiment));
        return new Simulation(
                experiment, router, Needs.ofEach(experiment.system(), false, Detail.COUNT), false, batches);
    }

    /** One queue in front of all the workers, which no dispatcher can have. */
    public static Simulation ofSharedQueue(Experiment experiment, int batches) {
        SystemDefinition system = experiment.system();
        Discipline discipline = system.server(0).discipline();
        boolean apart = system.servers().stream()
                .anyMatch(server -> server.discipline() != discipline
                        || server.dedicated() != null
                        || server.admissionCosts() != null);
        if (apart
                || discipline == Discipline.PS
                || system.workVariesByServer()
                || system.cost().crowding() != null
                || system.arrivals() instanceof Arrivals.Booked) {
            throw new InvalidInputException(
                    "servers", "have jobs, costs or disciplines that one queue cannot stand for", "Leave it out");
        }
        return new Simulation(
                experiment, (job, queues) -> 0, Needs.ofEach(system, false, Detail.NOTHING), true, batches);
    }

    private static RandomGenerator routerRandom(Experiment experiment) {
        return new SplittableRandom(experiment.seed()).split();
    }

    /** Runs once. The workshop hears of the progress, and can cancel. */
    public Outcome run(Workshop workshop) {
        Workload workload = experiment.workload();
        Supplier<Arrival> arrivals = workload.open();
        RandomGenerator noise = new SplittableRandom(~experiment.seed());
        List<QueueState> queues = Arrays.asList(stations);
        double nextLook = experiment.staleness() == 0 ? Double.POSITIVE_INFINITY : 0;
        int total = workload.warmUp() + workload.jobs();
        for (int number = 0; number < total; number++) {
            Arrival job = arrivals.get();
            if (job.time() >= nextLook) {
                double look = Math.floor(job.time() / experiment.staleness()) * experiment.staleness();
                now = Math.max(now, Math.min(look, job.time()));
                queues = snapshots();
                nextLook = look + experiment.staleness();
            }
            now = job.time();
            if (sizeNoise > 0) {
                job.misjudge(Math.exp(sizeNoise * (noise.nextGaussian() - sizeNoise / 2)));
            }
            int found = place(number, job, job.bound() == Arrival.NONE ? router.route(job, queues) : job.bound());
            if (found > inQueue
                    || (present > IN_FARM
                            && Arrays.stream(stations).mapToInt(Station::count).sum() > IN_FARM)) {
                return Outcome.stopped("over " + inQueue + " jobs piled up by job " + (number + 1));
            }
            if (number % REPORT_EVERY == 0) {
                workshop.spend(0);
                workshop.reached((double) number / total);
            }
        }
        workshop.reached(1);
        double lastArrival = now;
        now = Double.MAX_VALUE;
        Arrays.stream(stations).forEach(Station::catchUp);
        return tally.outcome(lastArrival);
    }

    /** Tells how many jobs it found. */
    private int place(int number, Arrival job, int server) {
        if (server == Router.REJECT) {
            tally.reject(number);
            return 0;
        }
        Task task = new Task(number, job, server);
        present++;
        int found = stations[server].admit(task);
        tally.charge(task, found, job.booked() != Arrival.NONE && job.booked() != server);
        return found;
    }

    private List<QueueState> snapshots() {
        return IntStream.range(0, stations.length)
                .<QueueState>mapToObj(server -> {
                    Station station = stations[server];
                    Detail need = needs.queues().get(server);
                    return new Snapshot(
                            station.count(),
                            station.holdingCost(),
                            need.compareTo(Detail.BACKLOG) >= 0 ? station.backlog() : 0,
                            need == Detail.JOBS ? station.jobs() : List.of());
                })
                .toList();
    }

    @Override
    void finished(Task task, double time, double service) {
        present--;
        tally.record(task, time - task.arrival, service);
        router.finished(task.server, time, time - task.arrival);
    }
}
