package io.usher.simulation;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Arrivals;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Observe;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.Exponential;
import io.usher.model.distribution.Lognormal;
import io.usher.policy.basis.Loads;
import io.usher.simulation.workload.Replay;
import io.usher.simulation.workload.Synthetic;
import io.usher.simulation.workload.Trace;
import io.usher.simulation.workload.Workload;
import io.usher.value.Workshop;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A system and the jobs to try it on.
 *
 * @param system its laws are what the policies believe; the workload is what they get
 * @param notes what a reader of the results should know
 */
public record Study(SystemDefinition system, Workload workload, double load, List<String> notes) {
    public static final int DEFAULT_JOBS = 200_000;
    public static final double DEFAULT_LOAD = 0.8;

    /** The load that policies are built for when a trace's own is higher. */
    private static final double HIGHEST_MODELLED = 0.98;

    /** Jobs drawn from the system's laws. */
    public static Study of(SystemDefinition system, @Nullable Double load, int jobs, long seed) {
        if (!system.statesTraffic()) {
            throw new InvalidInputException(
                    "system",
                    "leaves its traffic to be learned, so there is none to draw",
                    "Give a trace, or add arrivals and jobSize");
        }
        if (load != null && !(system.arrivals() instanceof Arrivals.Poisson)) {
            throw new InvalidInputException(
                    "load", "can be set only for poisson arrivals", "Change the system's arrivals instead");
        }
        SystemDefinition loaded = load == null
                ? system
                : system.withArrivals(arrivals(checked(load), system.capacity(), system.meanSize()));
        List<String> notes = new ArrayList<>();
        if (system.observe() == Observe.COUNTS
                && !system.sources().stream().allMatch(source -> source.size() instanceof Exponential)) {
            notes.add("Sizes are drawn from jobSize as given, while policies on counts take them to be exponential.");
        }
        return new Study(loaded, new Synthetic(loaded, jobs, seed), Loads.requireStable(loaded, new Workshop()), notes);
    }

    /** The built-in workload: Poisson arrivals, and lognormal sizes of mean 1 and cv 3. */
    public static Study builtIn(SystemDefinition farm, @Nullable Double load, int jobs, long seed) {
        SystemDefinition system = farm.withTraffic(new Arrivals.Poisson(1), new Lognormal(1, 3));
        return of(system, requireNonNullElse(load, DEFAULT_LOAD), jobs, seed)
                .withNote("This is the built-in workload: Poisson arrivals, and lognormal sizes of mean 1 and cv 3.");
    }

    /** A trace on a system's servers, with policies built for the trace's own rate and sizes. */
    public static Study modelled(Trace trace, SystemDefinition farm, @Nullable Double load, long seed) {
        double capacity = farm.capacity();
        Trace stretched = load == null ? trace : trace.atLoad(checked(load), capacity);
        Arrivals arrivals = arrivals(Math.min(HIGHEST_MODELLED, stretched.load(capacity)), capacity, trace.meanSize());
        Distribution sizes =
                farm.observe() == Observe.COUNTS ? new Exponential(Words.rounded(trace.meanSize())) : trace.sizeLaw();
        return of(stretched, farm.withTraffic(arrivals, sizes), null, seed);
    }

    /** A trace on a system that keeps its own idea of the traffic. */
    public static Study of(Trace trace, SystemDefinition system, @Nullable Double load, long seed) {
        Trace stretched = load == null ? trace : trace.atLoad(checked(load), system.capacity());
        double actual = Math.min(Limits.LARGEST, stretched.load(system.capacity()));
        Study study = new Study(system, new Replay(system, stretched, seed), Words.rounded(actual), List.of());
        if (actual >= 1) {
            return study.withNote(
                    "More work arrives than these servers can do, so the delays mostly show the trace's length."
                            + " Check the unit of the sizes, add servers, or set the load.");
        }
        return actual < 0.05
                ? study.withNote("The servers are nearly always idle. To see a busy farm, set the load.")
                : study;
    }

    private static double checked(double load) {
        if (!(load >= 1e-6 && load <= 10)) {
            throw new InvalidInputException(
                    "load",
                    Words.number(load) + " is out of range",
                    "Give the busy fraction of the servers, such as 0.8");
        }
        return load;
    }

    private static Arrivals arrivals(double load, double capacity, double meanSize) {
        return new Arrivals.Poisson(Math.max(Limits.SMALLEST, Words.rounded(load * capacity / meanSize)));
    }

    public Study withNote(String note) {
        return new Study(
                system,
                workload,
                load,
                Stream.concat(notes.stream(), Stream.of(note)).toList());
    }

    public Study afterNotes(List<String> earlier) {
        return new Study(
                system,
                workload,
                load,
                Stream.concat(earlier.stream(), notes.stream()).toList());
    }
}
