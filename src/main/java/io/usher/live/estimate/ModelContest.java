package io.usher.live.estimate;

import io.usher.model.server.ServiceModel;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** Workers in order, shared cores and both together compete to explain the visits to one server. */
public final class ModelContest {
    /** A model whose score is within this of the best is plausible. One job out of turn costs 4.6. */
    static final double PLAUSIBLE = 5;

    /** A model is confirmed when it is e¹² times as likely as no limit. Contests are frequent, so this is strict. */
    private static final double CONFIRMED = 12;

    /** Cores are tried in steps of this factor. Finer ones would take thousands of jobs to tell apart. */
    private static final double STEP = Math.pow(2, 0.125);

    /** Jobs that only compute slow each other as soon as they outnumber the cores, and those that wait by degrees. */
    private static final double[] KNEES = {12, 4, 1.5};

    private final VisitSequence visits;
    private final ModelLikelihood likelihood;
    private final Map<ServiceModel, Double> scores = new LinkedHashMap<>();
    private ServiceModel best = ServiceModel.UNLIMITED;
    final int mostAtOnce;
    final boolean batches;

    /** @param sizes gives the size that a visit's class and hint suggest */
    public ModelContest(List<Visit> seen, ToDoubleFunction<Visit> sizes) {
        visits = new VisitSequence(seen);
        likelihood = new ModelLikelihood(visits, sizes);
        mostAtOnce = visits.mostAtOnce();
        batches = likelihood.batches();
        scores.put(best, 0.0);
        if (!batches) {
            ServiceModel ordered = bestWorkers(ServiceModel.UNLIMITED);
            ServiceModel shared = bestCores(ServiceModel.ANY);
            if (score(best) > PLAUSIBLE) {
                bestWorkers(shared);
                bestCores((best.shares() ? best : ordered).workers());
                tryRoundTrips(ordered);
            }
        }
    }

    private double score(ServiceModel model) {
        double score = scores.computeIfAbsent(model, likelihood::score);
        best = score - penalty(model) > scores.getOrDefault(best, 0.0) - penalty(best) ? model : best;
        return score;
    }

    /** A second part that explains next to nothing is left out. */
    private static double penalty(ServiceModel model) {
        return model.workers() < ServiceModel.ANY && (model.shares() || model.roundTrip() > 0) ? PLAUSIBLE : 0;
    }

    private ServiceModel better(ServiceModel one, ServiceModel other) {
        return score(other) > score(one) ? other : one;
    }

    /** It tries a geometric series, and climbs from the best. Workers on shared cores are twice as many or more. */
    private ServiceModel bestWorkers(ServiceModel model) {
        int fewest = model.shares() ? (int) Math.ceil(2 * model.cores()) : 1;
        ServiceModel found = model.withWorkers(ServiceModel.ANY);
        for (int workers = fewest; workers < mostAtOnce; workers += Math.max(1, workers / 3)) {
            found = better(found, model.withWorkers(workers));
        }
        int step = found.workers() < mostAtOnce ? found.workers() / 6 + 1 : 0;
        while (step > 0) {
            ServiceModel next = better(
                    better(found, found.withWorkers(found.workers() + step)),
                    found.withWorkers(Math.max(fewest, found.workers() - step)));
            step = next.equals(found) ? step / 2 : step;
            found = next;
        }
        return found;
    }

    /** It tries every fourth step for each knee, and then those around the best. */
    private ServiceModel bestCores(int workers) {
        ServiceModel found = ServiceModel.inOrder(workers);
        int most = Math.min(mostAtOnce, workers / 2);
        // A server that is always crowded looks the same with any number of cores far below its crowd.
        double fewest = 1;
        while (2 * fewest < Math.min(mostAtOnce, workers) && neverDownTo((int) (fewest * Math.pow(STEP, 12)))) {
            fewest *= Math.pow(STEP, 4);
        }
        for (int k = 0; k < KNEES.length && most > 1; k++) {
            ServiceModel own = withCores(workers, fewest, KNEES[k]);
            for (double cores = fewest; cores < most; cores *= Math.pow(STEP, 4)) {
                own = better(own, withCores(workers, cores, KNEES[k]));
            }
            for (int steps = 2; steps > 0 && score(own) > 0; steps--) {
                double factor = Math.pow(STEP, steps);
                own = better(
                        better(own, withCores(workers, own.cores() * factor, KNEES[k])),
                        withCores(workers, Math.max(fewest, own.cores() / factor), KNEES[k]));
            }
            found = better(found, own);
        }
        return found;
    }

    /** The cores are rounded to a step, so that no model is scored twice. */
    private static ServiceModel withCores(int workers, double cores, double knee) {
        return ServiceModel.inOrder(workers)
                .withCores(Math.pow(STEP, Math.rint(Math.log(cores) / Math.log(STEP))), knee);
    }

    /** It tries round trips of up to a second. Jobs on their way pass for more workers, so it tries fewer too. */
    private void tryRoundTrips(ServiceModel ordered) {
        int workers = ordered.workers();
        if (workers >= mostAtOnce) {
            return;
        }
        ServiceModel found = ordered;
        for (double trip = Visit.RACE / 4;
                trip < 1 && score(ordered.withRoundTrip(trip)) > score(found) - PLAUSIBLE;
                trip *= 1.5) {
            found = better(found, ordered.withRoundTrip(trip));
        }
        for (int fewer = workers * 3 / 4; fewer > 1 && fewer < workers; fewer += 1 + fewer / 8) {
            for (double trip = Visit.RACE; trip < 1 && score(ServiceModel.inOrder(fewer)) > -PLAUSIBLE; trip *= 2) {
                score(ServiceModel.inOrder(fewer).withRoundTrip(trip));
            }
        }
    }

    public ServiceModel likeliest() {
        return best;
    }

    /** Whether the likeliest model beats a server with no limit by more than chance. */
    public boolean confirms() {
        return score(best) >= CONFIRMED;
    }

    /** How far a model is behind the likeliest. */
    double deficit(ServiceModel model) {
        double score = score(model);
        return score(best) - score;
    }

    /** Whether under ten jobs have ended with as few as this many at the server, which is too few to go by. */
    boolean neverDownTo(int jobs) {
        return visits.endsWithAtMost(jobs) < 10;
    }

    /** The last of a row of models, from this one on, that is plausible. */
    ServiceModel lastPlausible(ServiceModel first, UnaryOperator<ServiceModel> next) {
        ServiceModel model = first;
        while (!next.apply(model).equals(model) && deficit(next.apply(model)) <= PLAUSIBLE) {
            model = next.apply(model);
        }
        return model;
    }

    /** The plausible model with the highest limit, since one that is too low costs far more than one too high. */
    ServiceModel cautious() {
        lastPlausible(
                best, model -> model.limit() >= mostAtOnce || model.throughput() > mostAtOnce ? model : larger(model));
        return List.copyOf(scores.keySet()).stream()
                .filter(model -> deficit(model) <= PLAUSIBLE && model.shares() == best.shares())
                .max(Comparator.<ServiceModel>comparingInt(ServiceModel::limit)
                        .thenComparingDouble(model -> score(model) - penalty(model)))
                .orElse(best);
    }

    static ServiceModel larger(ServiceModel model) {
        return model.shares()
                ? model.withCores(model.cores() * STEP, model.knee())
                : model.withWorkers(model.workers() + 1);
    }
}
