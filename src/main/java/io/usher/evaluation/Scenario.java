package io.usher.evaluation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.evaluation.farm.LoggedFarm;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.Exponential;
import io.usher.model.distribution.Lognormal;
import io.usher.model.server.ServiceModel;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.policy.basis.StabilityCheck;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.simulation.workload.TraceWorkload;
import io.usher.simulation.workload.Workload;
import io.usher.trace.ParsedTrace;
import io.usher.trace.Trace;
import io.usher.trace.TraceReader;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A system and the jobs to try it on.
 *
 * @param system its laws are what the policies believe; the workload is what they get
 * @param notes what a reader of the results should know
 * @param trace set if the jobs come from a user's file
 */
public record Scenario(
        SystemDefinition system,
        Workload workload,
        double load,
        List<String> notes,
        @Nullable ReplayedTrace trace) {
    /**
     * The jobs that are drawn, and the most of a trace that are replayed. They give a gain to within two or three
     * points, and take the real tracker some seconds.
     */
    public static final int DEFAULT_JOBS = 200_000;

    private static final int MOST_LOADS = 32;

    /** The load that policies are built for when a trace's own is higher. */
    private static final double HIGHEST_MODELLED = 0.98;

    /** Jobs drawn from the system's laws. */
    public static Scenario of(SystemDefinition system, @Nullable Double load, int jobs, long seed) {
        if (!system.statesTraffic()) {
            throw new InvalidInputException(
                    "system",
                    "leaves its traffic to be learned, so there is none to draw",
                    "Give a trace, or add arrivals and jobSize");
        }
        SystemDefinition loaded = load == null
                ? system
                : system.withArrivals(system.arrivals()
                        .atRate(
                                rate(checked(load), system.capacity(), system.meanSize()),
                                system.servers().size()));
        List<String> notes = new ArrayList<>();
        if (system.observe() == QueueKnowledge.COUNTS
                && !system.sources().stream().allMatch(source -> source.size() instanceof Exponential)) {
            notes.add("Sizes are drawn from jobSize as given, while policies on counts take them to be exponential.");
        }
        return new Scenario(
                loaded,
                new SyntheticWorkload(loaded, jobs, seed),
                StabilityCheck.requireStable(loaded, new BuildContext()),
                notes,
                null);
    }

    /** The built-in workload: Poisson arrivals, and lognormal sizes of mean 1 and cv 3. */
    public static Scenario builtIn(SystemDefinition farm, @Nullable Double load, int jobs, long seed) {
        SystemDefinition system = farm.withTraffic(new ArrivalProcess.Poisson(1), new Lognormal(1, 3));
        return of(system, requireNonNullElse(load, Trace.DEFAULT_LOAD), jobs, seed)
                .withNote("This is the built-in workload: Poisson arrivals, and lognormal sizes of mean 1 and cv 3.");
    }

    /** A trace on a system's servers, with policies built for the trace's own rate and sizes. */
    public static Scenario modelled(Trace trace, SystemDefinition farm, @Nullable Double load, long seed) {
        double capacity = farm.capacity();
        Trace stretched = load == null ? trace : trace.atLoad(checked(load), capacity);
        ArrivalProcess arrivals = new ArrivalProcess.Poisson(
                rate(Math.min(HIGHEST_MODELLED, stretched.load(capacity)), capacity, trace.meanSize()));
        Distribution sizes = farm.observe() == QueueKnowledge.COUNTS
                ? new Exponential(SignificantDigits.round(trace.meanSize()))
                : trace.sizeDistribution();
        return of(stretched, farm.withTraffic(arrivals, sizes), null, seed);
    }

    /** A trace on a system that keeps its own idea of the traffic. */
    public static Scenario of(Trace trace, SystemDefinition system, @Nullable Double load, long seed) {
        Trace stretched = load == null ? trace : trace.atLoad(checked(load), system.capacity());
        double actual = Math.min(Limits.LARGEST, stretched.load(system.capacity()));
        Scenario scenario = new Scenario(
                system, new TraceWorkload(system, stretched, seed), SignificantDigits.round(actual), List.of(), null);
        if (actual >= 1) {
            return scenario.withNote(
                    "More work arrives than these servers can do, so the delays mostly show the trace's length."
                            + " Check the unit of the sizes, add servers, or set the load.");
        }
        return actual < 0.05
                ? scenario.withNote("The servers are nearly always idle. To see a busy farm, set the load.")
                : scenario;
    }

    /**
     * @param declared whether the system is the user's own. Otherwise it gives only the servers, and policies are built
     * for the trace.
     */
    public static Scenario ofFile(
            ParsedTrace file, SystemDefinition system, boolean declared, @Nullable Double load, long seed) {
        return ofFile(file, null, system, declared, load, seed);
    }

    /** A log on the farm that wrote it. Where jobs share cores, the policies go by counts. */
    public static Scenario ofLog(
            ParsedTrace file, LoggedFarm farm, QueueKnowledge observe, @Nullable Double load, long seed) {
        return ofFile(
                file, farm, farm.system(farm.shared().isEmpty() ? observe : QueueKnowledge.COUNTS), false, load, seed);
    }

    private static Scenario ofFile(
            ParsedTrace file,
            @Nullable LoggedFarm farm,
            SystemDefinition system,
            boolean declared,
            @Nullable Double givenLoad,
            long seed) {
        Double load = file.load(givenLoad);
        Trace own = farm == null ? file.trace() : farm.trace();
        Trace jobs = load == null ? own : own.atLoad(checked(load), system.capacity());
        Scenario plain =
                declared && system.statesTraffic() ? of(jobs, system, null, seed) : modelled(jobs, system, null, seed);
        double peak = Math.min(Limits.LARGEST, jobs.peakLoad(system.capacity()));
        List<String> notes = new ArrayList<>(file.notes(givenLoad));
        if (farm != null) {
            notes.remove(TraceReader.QUEUEING_NOTE);
            notes.addAll(farm.notes());
        }
        notes.addAll(plain.notes);
        TraceSummary summary = new TraceSummary(
                file.reading(),
                file.trace().jobs(),
                SignificantDigits.round(file.trace().span()),
                SignificantDigits.round(own.meanSize()),
                SignificantDigits.round(peak),
                farm == null ? null : SignificantDigits.round(farm.responses().meanSize()));
        return new Scenario(
                plain.system,
                plain.workload,
                plain.load,
                notes,
                new ReplayedTrace(
                        jobs,
                        jobs,
                        Sidecar.of(system, declared, file),
                        summary,
                        farm,
                        load != null,
                        declared && system.statesTraffic()));
    }

    /** The same with at most so many of its trace's jobs. */
    public Scenario sampled(int most, long seed) {
        if (Require.between("jobs", most, 1, Limits.SIMULATED_JOBS)
                >= requireNonNull(trace).all().jobs()) {
            return this;
        }
        ReplayedTrace sample = trace.sampled(most);
        return new Scenario(system, new TraceWorkload(system, sample.jobs(), seed), load, notes, sample)
                .withNote("Of so long a trace, "
                        + MessageText.count(sample.jobs().jobs(), "job")
                        + " are replayed, in evenly spaced stretches. A rare burst may be missed; compare --jobs "
                        + sample.all().jobs() + " replays all.");
    }

    /** The same jobs or laws at another load. */
    Scenario atLoad(double other, long seed) {
        if (trace == null) {
            return of(system, other, workload.jobs(), seed);
        }
        Trace jobs = trace.jobs().atLoad(checked(other), system.capacity());
        return (trace.declared() ? of(jobs, system, null, seed) : modelled(jobs, system, null, seed))
                .withTrace(trace.withJobs(jobs));
    }

    static double checked(double load) {
        if (!(load >= 1e-6 && load <= 10)) {
            throw new InvalidInputException(
                    "load",
                    SignificantDigits.format(load) + " is out of range",
                    "Give the busy fraction of the servers, such as 0.8");
        }
        return load;
    }

    static List<Double> checked(String field, List<Double> loads) {
        try {
            loads.forEach(Scenario::checked);
        } catch (InvalidInputException fault) {
            throw new InvalidInputException(field, fault.reason(), fault.fix());
        }
        return Require.entries(field, loads, MOST_LOADS).stream()
                .distinct()
                .sorted()
                .toList();
    }

    private static double rate(double load, double capacity, double meanSize) {
        return Math.max(Limits.SMALLEST, SignificantDigits.round(load * capacity / meanSize));
    }

    /** By id, the models of the servers whose cores the log has shown. */
    Map<String, ServiceModel> models() {
        return trace == null || trace.farm() == null ? Map.of() : trace.farm().shared();
    }

    public Scenario withNote(String note) {
        return new Scenario(
                system,
                workload,
                load,
                Stream.concat(notes.stream(), Stream.of(note)).toList(),
                trace);
    }

    Scenario withTrace(ReplayedTrace other) {
        return new Scenario(system, workload, load, notes, other);
    }
}
