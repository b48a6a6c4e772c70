package io.usher.replay;

import io.usher.live.Tracker;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Discipline;
import io.usher.model.server.ServerIndex;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.rule.PlainRules;
import io.usher.simulation.engine.ResultRecorder;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.ArrivingJob;
import io.usher.trace.JobDetail;
import io.usher.trace.Trace;
import io.usher.value.table.Progress;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs a workload through the real tracker, with every caller able to wait. */
public final class TrackerSimulation {
    /** Past this many jobs in the farm the tracker would forget some, and the queues are growing without end. */
    private static final int MOST_PRESENT = Limits.JOBS_IN_FLIGHT;

    private static final int REPORT_EVERY = 256;

    /**
     * Through a real proxy, asking adds about this many seconds to each request, and a release leaves a worker idle for
     * about twice as long.
     */
    static final double ASKING = 0.0005;

    /** The tracker's replays take most of a simulation's time. Past this many jobs they are spaced out. */
    private static final int JOBS_WITH_PROMPT_REPLAYS = 50_000;

    /** Each one then takes this share of the time so far, so their number grows only with the logarithm of the jobs. */
    private static final double REPLAY_DELAY = 0.05;

    private final SimulationSetup setup;
    private final SystemDefinition system;
    private final ServerIndex index;
    private final Description description;
    private final double secondsPerUnit;
    private final double asking;
    private final EventLoop loop = new EventLoop();
    private final SidecarBalancer balancer;
    private final List<SimulatedBackend> backends;
    private final ResultRecorder recorder;
    private int present;
    private int sent;

    /** What the tracker is told of a job. */
    private interface Description {
        TrackedJob of(int number, ArrivingJob job);
    }

    /** @param told the system that the tracker is given, which may know less than the true one */
    private TrackerSimulation(
            SimulationSetup setup,
            SystemDefinition told,
            Description description,
            double secondsPerUnit,
            double asking) {
        this.setup = setup;
        this.description = description;
        this.secondsPerUnit = secondsPerUnit;
        this.asking = asking;
        system = setup.system();
        requireAppliesTo(system);
        index = system.index();
        Tracker tracker = SidecarBalancer.tracker(patient(told), loop, Limits.LARGEST, this::inBackground, line -> {});
        balancer = new SidecarBalancer(tracker, loop, 2 * asking, tracker::complete);
        backends = system.servers().stream()
                .map(server -> new SimulatedBackend(BackendShape.of(server, setup.model(server)), loop))
                .toList();
        recorder = new ResultRecorder(setup);
    }

    /** Response times are compared on the same jobs, so none may be refused. */
    private static SystemDefinition patient(SystemDefinition told) {
        HoldSettings hold = told.hold();
        return hold == null ? told : told.withHold(hold.withPatience(null));
    }

    private void inBackground(Runnable work) {
        if (sent <= JOBS_WITH_PROMPT_REPLAYS) {
            work.run();
        } else {
            loop.after(REPLAY_DELAY * loop.now(), work);
        }
    }

    static void requireAppliesTo(SystemDefinition system) {
        if (!appliesTo(system)) {
            throw new InvalidInputException(
                    "",
                    "tracking can be simulated only on fcfs or ps servers, without dedicated traffic, booked arrivals or sizes by server",
                    "Take those out, or name the policies to compare");
        }
    }

    /** Whether simulated servers can stand for the system's. */
    public static boolean appliesTo(SystemDefinition system) {
        return !system.workVariesByServer()
                && !(system.arrivals() instanceof ArrivalProcess.Booked)
                && system.servers().stream()
                        .allMatch(server -> server.dedicated() == null
                                && (server.discipline() == Discipline.FCFS || server.discipline() == Discipline.PS));
    }

    /** A system that holds, for callers that tell it all that it observes. */
    public static TrackerSimulation holding(SimulationSetup setup) {
        SystemDefinition system = setup.system();
        boolean sized =
                system.observe() == QueueKnowledge.SIZES || !system.classes().isEmpty();
        // The few jobs that pass the limits of holding are placed by a rule that needs no tables.
        return new TrackerSimulation(
                setup,
                system.learn() ? system : system.withPolicy(PlainRules.standby(system)),
                (number, job) -> told(
                        system, job, sized ? job.size() : null, null, Math.min(Limits.LARGEST, job.holdingCost(0))),
                1,
                0);
    }

    /**
     * A system that learns behind a proxy, which tells it each job's route and the size of its request.
     *
     * @param trace the one that the setup's workload replays
     * @param secondsPerUnit turns the trace's unit into the seconds that a tracker works in
     */
    public static TrackerSimulation sidecar(
            SimulationSetup setup, SystemDefinition told, Trace trace, double secondsPerUnit) {
        return new TrackerSimulation(
                setup,
                told,
                (number, job) -> {
                    JobDetail detail = trace.detail(number);
                    return told(
                            setup.system(),
                            job,
                            Double.isNaN(detail.requestSize()) ? null : detail.requestSize(),
                            detail.route(),
                            null);
                },
                secondsPerUnit,
                ASKING);
    }

    /** @param holdingCost null for a caller that tells nothing of costs */
    private static TrackedJob told(
            SystemDefinition system,
            ArrivingJob job,
            @Nullable Double size,
            @Nullable String route,
            @Nullable Double holdingCost) {
        boolean byServer = holdingCost != null && job.hasCostsByServer();
        return new TrackedJob(
                null,
                null,
                size,
                null,
                holdingCost,
                byServer ? byId(system, job::holdingCost) : null,
                byServer ? byId(system, job::fee) : null,
                route,
                job.priority(),
                null,
                null,
                null,
                true);
    }

    private static Map<String, Double> byId(SystemDefinition system, IntToDoubleFunction cost) {
        return IntStream.range(0, system.servers().size())
                .filter(server -> !Double.isNaN(cost.applyAsDouble(server)))
                .boxed()
                .collect(Collectors.toMap(
                        server -> system.server(server).id(),
                        server -> Math.min(Limits.LARGEST, cost.applyAsDouble(server))));
    }

    /** Runs once, unless it is cancelled through the progress that it reports. */
    public SimulationResult run(Progress progress) {
        Supplier<ArrivingJob> arrivals = setup.workload().open();
        RandomGenerator noise = new SplittableRandom(~setup.seed());
        int total = setup.workload().warmUp() + setup.workload().jobs();
        for (int number = 0; number < total; number++) {
            ArrivingJob job = arrivals.get();
            job.setEstimateError(setup.sizeNoise() > 0 ? setup.estimateError(noise) : 1);
            loop.runUntil(secondsPerUnit * job.time());
            send(number, job);
            if (present >= MOST_PRESENT) {
                return SimulationResult.stopped("over " + MOST_PRESENT + " jobs piled up by job " + (number + 1));
            }
            if (number % REPORT_EVERY == 0) {
                progress.checkpoint();
                progress.reached((double) number / total);
            }
        }
        double lastArrival = loop.now() / secondsPerUnit;
        loop.runOut();
        return recorder.result(lastArrival);
    }

    /** The job is drawn anew before this one has a server, so its costs are copied. */
    private IntToDoubleFunction kept(ArrivingJob job, IntToDoubleFunction cost) {
        if (!job.hasCostsByServer()) {
            double everywhere = cost.applyAsDouble(0);
            return server -> everywhere;
        }
        double[] byServer =
                IntStream.range(0, backends.size()).mapToDouble(cost).toArray();
        return server -> byServer[server];
    }

    private void send(int number, ArrivingJob job) {
        double arrival = job.time();
        double size = job.trueSize(0);
        IntToDoubleFunction holdingCost = kept(job, job::trueHoldingCost);
        IntToDoubleFunction fee = kept(job, job::fee);
        present++;
        sent++;
        double sentAt = loop.now();
        balancer.route(
                description.of(number, job),
                (id, onReply) -> {
                    int server = index.of("server", id);
                    int found = backends.get(server).count();
                    backends.get(server).send(secondsPerUnit * size, () -> {
                        onReply.accept(200);
                        present--;
                        double response = (loop.now() - sentAt + asking) / secondsPerUnit;
                        double service = size / system.server(server).speed();
                        recorder.record(new ResultRecorder.Ended(
                                number,
                                server,
                                found,
                                arrival,
                                size,
                                holdingCost.applyAsDouble(server),
                                fee.applyAsDouble(server),
                                response,
                                service));
                    });
                },
                () -> {});
    }
}
