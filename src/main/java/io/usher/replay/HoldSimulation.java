package io.usher.replay;

import io.usher.live.TrackedJob;
import io.usher.model.server.Discipline;
import io.usher.model.server.ServerIndex;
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
import io.usher.value.table.Progress;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** Runs a system that holds on a workload, through the real tracker, with every caller able to wait. */
public final class HoldSimulation {
    /** Past this many jobs in the farm the tracker would forget some, and the queues are growing without end. */
    private static final int MOST_PRESENT = Limits.JOBS_IN_FLIGHT;

    private static final int REPORT_EVERY = 256;

    private final SimulationSetup setup;
    private final SystemDefinition system;
    private final ServerIndex index;
    private final EventLoop loop = new EventLoop();
    private final SimulatedProxy proxy;
    private final ResultRecorder recorder;
    private int present;

    /** @throws InvalidInputException if the system has something that a simulated proxy cannot stand for */
    public HoldSimulation(SimulationSetup setup) {
        this.setup = setup;
        SystemDefinition given = setup.system();
        boolean otherOrder = given.servers().stream()
                .anyMatch(server -> server.discipline() != Discipline.FCFS && server.discipline() != Discipline.PS);
        if (otherOrder
                || given.workVariesByServer()
                || given.arrivals() instanceof ArrivalProcess.Booked
                || given.servers().stream().anyMatch(server -> server.dedicated() != null)) {
            throw new InvalidInputException(
                    "hold",
                    "can be simulated only on fcfs or ps servers, without dedicated traffic, booked arrivals or sizes by server",
                    "Take those out, or name the policies to compare");
        }
        // The few jobs that pass the limits of holding are placed by a rule that needs no tables.
        system = given.learn() ? given : given.withPolicy(PlainRules.standby(given));
        index = system.index();
        proxy = new SimulatedProxy(
                loop, new SidecarBalancer(system, loop, Limits.LARGEST, 0, line -> {}), Double.POSITIVE_INFINITY);
        system.servers().forEach(server -> proxy.addBackend(server.id(), BackendShape.of(server)));
        recorder = new ResultRecorder(setup);
    }

    /** Runs once, unless it is cancelled through the progress that it reports. */
    public SimulationResult run(Progress progress) {
        Supplier<ArrivingJob> arrivals = setup.workload().open();
        RandomGenerator noise = new SplittableRandom(~setup.seed());
        int total = setup.workload().warmUp() + setup.workload().jobs();
        for (int number = 0; number < total; number++) {
            ArrivingJob job = arrivals.get();
            job.setEstimateError(setup.sizeNoise() > 0 ? setup.estimateError(noise) : 1);
            loop.runUntil(job.time());
            send(number, job);
            if (present >= MOST_PRESENT) {
                return SimulationResult.stopped("over " + MOST_PRESENT + " jobs piled up by job " + (number + 1));
            }
            if (number % REPORT_EVERY == 0) {
                progress.checkpoint();
                progress.reached((double) number / total);
            }
        }
        double lastArrival = loop.now();
        loop.runOut();
        return recorder.result(lastArrival);
    }

    private void send(int number, ArrivingJob job) {
        double arrival = job.time();
        double size = job.trueSize(0);
        double holdingCost = job.trueHoldingCost(0);
        Double stated =
                system.observe() == QueueKnowledge.SIZES || !system.classes().isEmpty() ? job.size() : null;
        TrackedJob told = new TrackedJob(
                null,
                null,
                stated,
                null,
                Math.min(Limits.LARGEST, job.holdingCost(0)),
                null,
                job.priority(),
                null,
                null,
                true);
        present++;
        proxy.send(new ProxyRequest(arrival, told, size, 200, true), reply -> {
            present--;
            int server = index.of("server", reply.server());
            recorder.record(new ResultRecorder.Ended(
                    number,
                    server,
                    reply.found(),
                    arrival,
                    size,
                    holdingCost,
                    reply.response(),
                    size / system.server(server).speed()));
        });
    }
}
