package io.usher.live.estimate;

import static io.usher.live.estimate.RecentVisits.WINDOW;

import io.usher.model.server.ServiceModel;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds contests on one server's latest visits. A model that is confirmed stands until a contest refutes it. */
public final class ModelEstimator {
    /** A model is refuted once it is this far behind, which takes two jobs out of turn. */
    private static final double REFUTED = 7;

    /** Contests come this many visits apart at first, and a quarter further apart each time that nothing changes. */
    private static final int FIRST_INTERVAL = 8;

    /** A contest takes a few milliseconds, so a server that ends over a window of jobs a second has one this often. */
    private static final double BUSY_PAUSE = 0.2;

    /** Linux lets a job of under this many seconds pass any crowd, so its time says nothing of the cores. */
    private static final double TIME_SLICE = 0.003;

    /** A site has only a few routes that stream, and one is tested with each contest. */
    private static final int MOST_SUSPECTS = 8;

    private final RecentVisits visits = new RecentVisits();

    /** The classes that wait for their turn to be tested. */
    private final Set<String> suspects = new LinkedHashSet<>();

    private ModelEstimate estimate;
    private int interval = FIRST_INTERVAL;
    private int sinceUpdate;

    /** The visits for which it is still taken to run batches. They show only while it is busy, so that lasts long. */
    private int batched;

    /** The visits for which a lower limit has been likelier than the confirmed one, without a break. */
    private int seenLower;

    public ModelEstimator(ModelEstimate first) {
        estimate = first;
    }

    public ModelEstimate estimate() {
        return estimate;
    }

    /**
     * @param surprising whether it ended out of turn or late, which brings the next contest forward
     * @param guessed whether a guess at this visit has been added already
     */
    public void add(Visit visit, boolean surprising, boolean guessed) {
        if (!guessed || !visits.correct(visit)) {
            visits.add(visit);
        }
        interval = surprising ? Math.min(interval, Math.max(WINDOW / 20, interval / 2)) : interval;
        sinceUpdate++;
    }

    /** Has a later update test whether the jobs of this class keep a worker. */
    public void suspect(String jobClass) {
        interval = estimate.confirmed() ? Math.min(interval, WINDOW / 10) : interval;
        if (suspects.size() < MOST_SUSPECTS) {
            suspects.add(jobClass);
        }
    }

    /** @param elapsed the seconds since the last update */
    public boolean updateDue(double elapsed) {
        return sinceUpdate >= interval && (elapsed >= BUSY_PAUSE || sinceUpdate <= WINDOW * elapsed);
    }

    /**
     * @param present the jobs that are still at the server
     * @param missing those whose completions are taken to be lost, although they may still be at work
     */
    public void update(List<Visit> present, List<Visit> missing, ServiceTimeEstimator classes) {
        int added = sinceUpdate;
        sinceUpdate = 0;
        interval = Math.min(WINDOW / 2, interval + interval / 4);
        List<Visit> all =
                Stream.concat(visits.list().stream(), present.stream()).toList();
        suspects.stream().findFirst().ifPresent(suspect -> {
            suspects.remove(suspect);
            test(suspect, all, classes);
        });
        ModelContest contest = contest(working(all, classes), classes);
        batched = contest.batches ? 4 * WINDOW : Math.max(0, batched - added);
        if (contest.batches) {
            estimate = new ModelEstimate(ServiceModel.inOrder(contest.mostAtOnce), false, true, false);
        }
        if (batched > 0) {
            return;
        }
        ServiceModel model = estimate.model();
        boolean higher = contest.likeliest().limit() >= model.limit();
        // Where many picks take a good part of their jobs' time, the order at the server is not known.
        boolean blurred = 3
                        * all.stream()
                                .filter(visit -> visit.slack() > classes.meanSize() / 4)
                                .count()
                > all.size();
        boolean refuted = estimate.confirmed()
                && !blurred
                && contest.deficit(model) > REFUTED
                && refutes(contest(working(benefitOfDoubt(all, missing, higher), classes), classes), higher);
        // Any job that is not seen makes a server seem to have fewer workers, so those fall only after half a window.
        boolean lower = refuted && !higher && !contest.likeliest().shares();
        seenLower = lower ? seenLower + added : 0;
        if (!estimate.confirmed() || (refuted && (!lower || seenLower > WINDOW / 2))) {
            ModelEstimate before = estimate;
            estimate = winner(contest);
            seenLower = 0;
            interval = estimate.places() == before.places() ? interval : WINDOW / 20;
        }
        if (estimate.confirmed() && estimate.mayBeLower()) {
            estimate = new ModelEstimate(estimate.model(), true, false, mayBeLower(contest, estimate.model()));
        }
    }

    private boolean refutes(ModelContest contest, boolean higher) {
        ServiceModel model = estimate.model();
        return contest.deficit(model) > REFUTED
                && (model.shares() || (contest.likeliest().limit() >= model.limit()) == higher);
    }

    private ModelEstimate winner(ModelContest contest) {
        if (contest.confirms()) {
            return new ModelEstimate(contest.cautious(), true, false, !estimate.confirmed() || estimate.mayBeLower());
        }
        ServiceModel model = estimate.model();
        if (estimate.confirmed() && model.shares()) {
            // Its cores have shown before, so there are only more of them than it seemed.
            model = ServiceModel.UNLIMITED.withCores(model.cores(), model.knee());
            while (contest.deficit(model) > ModelContest.PLAUSIBLE && model.cores() < contest.mostAtOnce) {
                model = ModelContest.larger(model);
            }
            return ModelEstimate.of(model, true);
        }
        if (contest.deficit(ServiceModel.UNLIMITED) > ModelContest.PLAUSIBLE) {
            return new ModelEstimate(contest.likeliest(), false, true, false);
        }
        // No job is seen to wait, so it has at least the workers that were seen at work.
        return new ModelEstimate(
                contest.lastPlausible(
                        ServiceModel.inOrder(Math.max(estimate.places(), contest.mostAtOnce)),
                        each -> each.withWorkers(Math.max(estimate.places(), each.workers() - 1))),
                false,
                false,
                false);
    }

    /** A server that has never been less than crowded looks the same whatever its cores. */
    private static boolean mayBeLower(ModelContest contest, ServiceModel model) {
        return model.limit() > 3 && contest.neverDownTo(model.limit() / 2);
    }

    private ModelContest contest(List<Visit> visits, ServiceTimeEstimator classes) {
        Map<String, Double> means = new HashMap<>();
        ToDoubleFunction<Visit> work =
                visit -> classes.estimate(visit.jobClass(), visit.hint()).work();
        ToDoubleFunction<Visit> size = visit -> Double.isNaN(visit.hint())
                ? means.computeIfAbsent(visit.jobClass(), name -> work.applyAsDouble(visit))
                : work.applyAsDouble(visit);
        double tiny = estimate.model().shares() ? Math.min(TIME_SLICE, classes.meanSize() / 2) : 0;
        return new ModelContest(
                visits.stream()
                        .map(visit -> size.applyAsDouble(visit) < tiny ? visit.asNoEvidence() : visit)
                        .toList(),
                size);
    }

    /**
     * The visits as they best suit the confirmed model. A job that is not reported may be at work, or may never have
     * reached the server. So none counts towards a higher limit, and all count against a lower one.
     */
    private static List<Visit> benefitOfDoubt(List<Visit> all, List<Visit> missing, boolean higher) {
        Set<Double> guessed = missing.stream().map(Visit::admitted).collect(Collectors.toSet());
        Stream<Visit> others = all.stream().filter(visit -> !guessed.contains(visit.admitted()));
        return (higher
                        ? others.filter(visit -> Double.isFinite(visit.ended()))
                        : Stream.concat(others, missing.stream()))
                .toList();
    }

    /** Tells whether a class lies idle, if the other visits are clearly better explained with or without it. */
    private void test(String suspect, List<Visit> all, ServiceTimeEstimator classes) {
        List<Visit> others = working(all, classes).stream()
                .filter(visit -> !visit.jobClass().equals(suspect))
                .toList();
        Stream<Visit> own =
                all.stream().filter(visit -> visit.jobClass().equals(suspect)).map(Visit::asNoEvidence);
        double lead = contest(others, classes).deficit(ServiceModel.UNLIMITED)
                - contest(Stream.concat(others.stream(), own).toList(), classes).deficit(ServiceModel.UNLIMITED);
        if (Math.abs(lead) > REFUTED) {
            classes.found(suspect, lead > 0);
        }
    }

    private static List<Visit> working(List<Visit> all, ServiceTimeEstimator classes) {
        Map<String, Boolean> idle = new HashMap<>();
        return all.stream()
                .filter(visit -> !idle.computeIfAbsent(visit.jobClass(), classes::idle))
                .toList();
    }
}
