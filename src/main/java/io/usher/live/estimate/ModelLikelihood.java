package io.usher.live.estimate;

import io.usher.model.server.ServiceModel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Says how well a model explains the visits to a server. Each model gives each job a size, and under the true one the
 * sizes are most predictable. Under too few workers, jobs end before they could have started. Under too many, or too
 * many cores, a crowd passes for size. The score is the log-likelihood of the times at which the jobs ended, if the
 * logs of their sizes follow Student's law with four degrees of freedom around the mean of their class.
 */
final class ModelLikelihood {
    /** The share of jobs that no model explains, such as through a late report. Twice as many refute a model. */
    private static final double STRAY = 0.01;

    /**
     * All jobs of a site can be slow for a while, so a size is set against those before it. That is over hundreds of
     * jobs or, where the crowd that slows them is at another server, over a few.
     */
    private static final double[] MEMORIES = {300, 10};

    /** A job that ends with the one before it, in under this part of any stay of its class, ran beside that one. */
    private static final double TOGETHER = 0.1;

    /** Where jobs share, one out of turn refutes a number of workers until this many have waited for them. */
    private static final int FEW_WAITED = 30;

    private final VisitSequence visits;

    /** By visit: its class, its expected size, which is NaN if it is no evidence, and its timing error. */
    private final int[] classes;

    private final double[] expected;
    private final double[] errors;

    /** By class, the least size that a job can have. */
    private final double[] least;

    private final double[] unlimited;

    /** @param sizes gives the size that a visit's class and hint suggest. It need only be right up to a factor. */
    ModelLikelihood(VisitSequence visits, ToDoubleFunction<Visit> sizes) {
        this.visits = visits;
        Map<String, Integer> numbers = new HashMap<>();
        classes = new int[visits.size()];
        expected = new double[visits.size()];
        errors = new double[visits.size()];
        least = new double[visits.size()];
        Arrays.fill(least, Visit.RACE / 2);
        for (int i = 0; i < visits.size(); i++) {
            Visit visit = visits.get(i);
            errors[i] = Visit.RACE + visit.slack();
            expected[i] = visit.evidence() ? sizes.applyAsDouble(visit) + errors[i] : Double.NaN;
            if (visit.evidence()) {
                classes[i] = numbers.computeIfAbsent(visit.jobClass(), name -> numbers.size());
                least[classes[i]] = Math.min(least[classes[i]], TOGETHER * visit.stay());
            }
        }
        unlimited = densities(ServiceModel.UNLIMITED, visits.sizes(ServiceModel.UNLIMITED));
    }

    /**
     * Whether the server runs its jobs in batches, which no model allows for. By chance, about 4% of the jobs that
     * found company end within 2% of the usual gap after another. In batches of two, half of them do.
     */
    boolean batches() {
        int crowded = 0;
        int together = 0;
        for (int i = 0; i < classes.length; i++) {
            if (visits.get(i).evidence() && visits.found(i) > 0) {
                double instant = 0.02 * visits.get(i).stay() / (visits.presentAtEnd(i) + visits.found(i));
                crowded++;
                together += visits.sinceLastEnd(i) < Math.min(least[classes[i]], instant) ? 1 : 0;
            }
        }
        return together > 2 + 0.15 * crowded;
    }

    /** The log-likelihood of a model, less that of a server on which no job waits or is slowed. */
    double score(ServiceModel model) {
        double[] sizes = visits.sizes(model);
        if (tooManyOutOfTurn(model, sizes)) {
            return -sizes.length;
        }
        double[] densities = densities(model, sizes);
        double sum = 0;
        double product = 1;
        for (int i = 0; i < densities.length; i++) {
            product *= unlimited[i] > 0 ? STRAY + (1 - STRAY) * densities[i] / unlimited[i] : 1;
            // A logarithm takes longer than all else, so several jobs share one.
            if (i % 8 == 0) {
                sum += Math.log(product);
                product = 1;
            }
        }
        return sum + Math.log(product);
    }

    /** However well a model explains the other jobs, it is wrong if many ended before they could have started. */
    private boolean tooManyOutOfTurn(ServiceModel model, double[] sizes) {
        double[] paces = visits.paces(model);
        int waited = 0;
        int outOfTurn = 0;
        for (int i = 0; i < sizes.length; i++) {
            if (unlimited[i] > 0 && visits.found(i) >= model.workers()) {
                waited++;
                outOfTurn += inTurn(i, sizes, paces) ? 0 : 1;
            }
        }
        return outOfTurn > (model.shares() && waited < FEW_WAITED ? 0 : 2 + 2 * STRAY * waited);
    }

    /** It goes by the time for which the job had a worker, since a scheduler lets tiny jobs pass any crowd. */
    private boolean inTurn(int visit, double[] sizes, double[] paces) {
        return sizes[visit] > least[classes[visit]] * paces[visits.presentAtEnd(visit)];
    }

    /** The density of each job's end in time, up to a common factor. Without the pace, the slowest model would win. */
    private double[] densities(ServiceModel model, double[] sizes) {
        double[] paces = visits.paces(model);
        double[] gaps = new double[sizes.length];
        for (int i = 0; i < sizes.length; i++) {
            // The timing error is added to both, so that it is no evidence.
            gaps[i] = inTurn(i, sizes, paces) ? Math.log((sizes[i] + errors[i]) / expected[i]) : Double.NaN;
        }
        subtractClassMeans(gaps);
        double spread = subtractLevel(gaps);

        double[] densities = new double[sizes.length];
        for (int i = 0; i < sizes.length; i++) {
            if (!Double.isNaN(gaps[i])) {
                double size = sizes[i] + errors[i];
                double timing = errors[i] / Math.min(expected[i], size) / 4;
                double variance = spread * spread + timing * timing;
                double tail = 1 + gaps[i] * gaps[i] / (4 * variance);
                densities[i] = paces[visits.presentAtEnd(i)] / (tail * tail * Math.sqrt(tail * variance) * size);
            }
        }
        return densities;
    }

    /** Takes from each gap the mean of the others of its class. The mean of all jobs counts as one of those. */
    private void subtractClassMeans(double[] gaps) {
        double[] sums = new double[gaps.length];
        int[] counts = new int[gaps.length];
        double sum = 0;
        int jobs = 0;
        for (int i = 0; i < gaps.length; i++) {
            if (!Double.isNaN(gaps[i])) {
                sums[classes[i]] += gaps[i];
                counts[classes[i]]++;
                sum += gaps[i];
                jobs++;
            }
        }
        for (int i = 0; i < gaps.length; i++) {
            gaps[i] -= (sums[classes[i]] - gaps[i] + sum / jobs) / counts[classes[i]];
        }
    }

    /** Takes from each gap the level of the moment, by the memory that fits best. Returns the mean that is left. */
    private static double subtractLevel(double[] gaps) {
        double[] given = gaps.clone();
        double best = Double.POSITIVE_INFINITY;
        for (double memory : MEMORIES) {
            double[] left = given.clone();
            double level = 0;
            double sum = 0;
            int jobs = 0;
            for (int i = 0; i < left.length; i++) {
                if (!Double.isNaN(left[i])) {
                    left[i] -= level;
                    level += left[i] / memory;
                    sum += Math.abs(left[i]);
                    jobs++;
                }
            }
            if (sum / jobs < best) {
                best = sum / jobs;
                System.arraycopy(left, 0, gaps, 0, gaps.length);
            }
        }
        return best;
    }
}
