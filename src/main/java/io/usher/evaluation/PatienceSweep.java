package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.model.server.ServiceModel;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import io.usher.replay.ImpatientClients;
import io.usher.replay.ImpatientClients.Outcome;
import io.usher.trace.Trace;
import io.usher.value.table.Progress;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Replays a trace ever faster, with clients that leave, to find where the site falls over. */
public final class PatienceSweep {
    /** A site has fallen over once it answers less than this share in time. */
    private static final double STANDING = 0.9;

    private static final List<Double> LOADS = List.of(0.5, 0.8, 1.0, 1.3, 2.0, 3.0, 5.0);

    /** Each load takes two runs, so of a long trace only so many jobs are replayed. */
    private static final int MOST_JOBS = 20_000;

    /** The step in which the site falls over is halved this often, which leaves a few per cent. */
    private static final int HALVINGS = 4;

    /** In a replay of fewer than this many patiences, a queue hardly has the time to grow until clients leave. */
    private static final double LEAST_PATIENCES = 20;

    private final SystemDefinition farm;
    private final Map<String, ServiceModel> models;
    private final Sidecar sidecar;
    private final Trace jobs;
    private final boolean whole;
    private final double patience;
    private final double ownLoad;
    private final List<Double> loads;

    /** @param given the loads to try beside the trace's own; none for the usual ones */
    public PatienceSweep(Scenario scenario, double patience, List<Double> given) {
        ReplayedTrace trace = requireNonNull(scenario.trace());
        this.patience = Require.positive("patience", patience);
        farm = scenario.system();
        models = scenario.models();
        sidecar = trace.sidecar();
        jobs = busiest(trace.all());
        whole = jobs.jobs() == trace.all().jobs();
        ownLoad = jobs.load(farm.capacity());
        if (!(ownLoad > 0 && Double.isFinite(ownLoad))) {
            throw new InvalidInputException(
                    "patience", "needs jobs that take time, and do not all come at once", "Check the trace's columns");
        }
        loads = given.isEmpty() ? LOADS : Scenario.checked("load", given);
    }

    private static Trace busiest(Trace all) {
        int count = Math.min(MOST_JOBS, all.jobs());
        int first = all.busiest(IntStream.range(0, all.jobs()).toArray(), count);
        return all.part(first, first + count);
    }

    public PatienceReport run(Progress progress) {
        DoubleFunction<Outcome> plain = multiple -> clients(multiple).behindLeastConnections(progress);
        SystemDefinition told = sidecar.system().withHold(sidecar.hold().withPatience(patience));
        DoubleFunction<Outcome> usher = multiple -> clients(multiple).behindUsher(told, progress);
        List<Double> multiples = Stream.concat(
                        Stream.of(1.0), loads.stream().map(load -> SignificantDigits.round(load / ownLoad, 3)))
                .distinct()
                .sorted()
                .toList();
        List<PatienceReport.Point> points = multiples.parallelStream()
                .map(multiple -> {
                    Progress share = progress.share(1.0 / (multiples.size() + HALVINGS));
                    PatienceReport.Point point = new PatienceReport.Point(
                            multiple,
                            SignificantDigits.round(multiple * ownLoad, 3),
                            plain.apply(multiple),
                            usher.apply(multiple));
                    share.reached(1);
                    return point;
                })
                .toList();
        PatienceReport.Limit limit = new PatienceReport.Limit(
                fallsOverAt(points, PatienceReport.Point::leastConnections, plain),
                fallsOverAt(points, PatienceReport.Point::usher, usher));
        return new PatienceReport(patience, jobs.jobs(), points, limit, verdict(limit, multiples));
    }

    private ImpatientClients clients(double multiple) {
        return new ImpatientClients(
                jobs.atLoad(multiple * ownLoad, farm.capacity()), farm, models, sidecar.secondsPerUnit(), patience);
    }

    private static @Nullable Double fallsOverAt(
            List<PatienceReport.Point> points,
            Function<PatienceReport.Point, Outcome> outcome,
            DoubleFunction<Outcome> run) {
        int first = 0;
        while (first < points.size() && outcome.apply(points.get(first)).answered() >= STANDING) {
            first++;
        }
        if (first == points.size()) {
            return null;
        }
        double falls = points.get(first).multiple();
        double stands = points.get(Math.max(0, first - 1)).multiple();
        for (int i = 0; i < HALVINGS && stands < falls; i++) {
            double middle = Math.sqrt(stands * falls);
            if (run.apply(middle).answered() < STANDING) {
                falls = middle;
            } else {
                stands = middle;
            }
        }
        return SignificantDigits.round(falls, 3);
    }

    private String verdict(PatienceReport.Limit limit, List<Double> multiples) {
        double last = multiples.get(multiples.size() - 1);
        Function<@Nullable Double, String> where = multiple -> multiple == null
                ? "not by " + times(last)
                : multiple.equals(multiples.get(0)) ? "already at " + times(multiple) : "at " + times(multiple);
        double seconds = sidecar.secondsPerUnit() * jobs.span() / (limit.usher() == null ? last : limit.usher());
        return "Clients leave after " + SignificantDigits.format(patience) + " s, and the site falls over once under "
                + Math.round(100 * STANDING) + "% of them are answered in time. With least-connections that is "
                + where.apply(limit.leastConnections())
                + (whole ? " this traffic" : " the traffic of its busiest stretch")
                + ", and with Usher " + where.apply(limit.usher()) + "."
                + (seconds < LEAST_PATIENCES * patience
                        ? " A replay at that pace lasts only " + Math.round(seconds)
                                + " s, so a longer overload may bring it down sooner."
                        : "");
    }

    private static String times(double multiple) {
        return SignificantDigits.format(SignificantDigits.round(multiple, 2)) + " times";
    }
}
