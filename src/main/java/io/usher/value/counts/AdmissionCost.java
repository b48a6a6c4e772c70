package io.usher.value.counts;

import io.usher.model.cost.CostModel;
import io.usher.model.cost.CrowdingPenalty;
import io.usher.model.cost.DeadlinePenalty;
import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.value.numeric.PoissonWeights;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.PoissonDistribution;

/**
 * c(n): the expected cost of a job that finds n jobs at a server, which is its fee, its delay and its penalties (2017
 * paper, section 4.1; for deadlines, D/M/1 paper, Lemma 1). Service times are exponential, and waits are those of
 * FCFS. Processor sharing gives the same total delay, since exponential jobs leave at the same rate in any order, but
 * not the same missed deadlines.
 *
 * @param serviceRate of one worker
 * @param holdingCost the mean over jobs
 */
public record AdmissionCost(Server server, double serviceRate, CostModel cost, double holdingCost) {

    public static AdmissionCost of(SystemDefinition system, int index, double meanServiceTime) {
        Server server = system.server(index);
        String field = "servers[" + index + "].discipline";
        if (server.discipline() != Discipline.FCFS && server.discipline() != Discipline.PS) {
            throw new InvalidInputException(
                    field,
                    server.discipline() + " has no value function with counts",
                    "Use fcfs or ps, observe: sizes, or the policy sed");
        }
        if (server.discipline() == Discipline.PS && system.cost().deadline() != null) {
            throw new InvalidInputException(
                    field,
                    "ps has no value function for deadlines",
                    "Use fcfs, or cost.crowding in place of the deadline");
        }
        double holdingCost = system.sources().stream()
                .mapToDouble(source -> source.rate() * source.holdingCost().meanGiven(1))
                .sum();
        AdmissionCost admission = new AdmissionCost(
                server.anonymous(), 1 / meanServiceTime, system.cost(), holdingCost / system.arrivalRate());
        if (admission.doneByDeadline() > Limits.JOBS_PER_QUEUE) {
            throw new InvalidInputException(
                    "cost.deadline.limit",
                    "is long enough for " + MessageText.quote(server.id()) + " to finish over " + Limits.JOBS_PER_QUEUE
                            + " jobs",
                    "Give it in the same unit as jobSize, or leave it out");
        }
        return admission;
    }

    /** Departures per unit of time with this many jobs present. */
    public double departureRate(int count) {
        return serviceRate * Math.min(count, server.workers());
    }

    public double fullRate() {
        return serviceRate * server.workers();
    }

    public double fee() {
        return server.feeFor(1 / serviceRate);
    }

    public double waiting(int found) {
        return ahead(found) / fullRate();
    }

    /** The delay that is charged. */
    public double delay(int found) {
        return cost.delay().of(waiting(found), 1 / serviceRate);
    }

    /** @param ownLimit the job's own deadline, or NaN for the system's */
    public double penalties(int found, double ownLimit) {
        DeadlinePenalty deadline = cost.deadline();
        CrowdingPenalty crowding = cost.crowding();
        List<Double> table = server.admissionCosts();
        return (deadline == null
                        ? 0
                        : deadline.penalty()
                                * late(found, deadline.measure(), Double.isNaN(ownLimit) ? deadline.limit() : ownLimit))
                + (crowding != null && found > crowding.above() ? crowding.penalty() : 0)
                + (table == null ? 0 : table.get(Math.min(found, table.size() - 1)));
    }

    /** The average job's fee and penalties. */
    public double charges(int found) {
        return fee() + penalties(found, Double.NaN);
    }

    /** c(n): all that the average job pays. */
    public double mean(int found) {
        return charges(found) + holdingCost * delay(found);
    }

    /** The count by which every penalty has set in. */
    public int reach() {
        CrowdingPenalty crowding = cost.crowding();
        int listed =
                server.admissionCosts() == null ? 0 : server.admissionCosts().size();
        return Math.max(
                Math.max(listed, crowding == null ? 0 : crowding.above() + 1),
                server.workers() + (int) doneByDeadline());
    }

    /** c(n) for n from 0 to a count from which it is a line. */
    double[] means() {
        int end = Math.max(reach(), server.workers() + PoissonWeights.end(doneByDeadline()));
        return IntStream.rangeClosed(0, end).mapToDouble(this::mean).toArray();
    }

    /** The slope of that line. */
    double slope() {
        return cost.delay() == DelayMeasure.NONE ? 0 : holdingCost / fullRate();
    }

    private double doneByDeadline() {
        return cost.deadline() == null ? 0 : fullRate() * cost.deadline().limit();
    }

    /** The departures that a job must wait for. */
    private int ahead(int found) {
        return Math.max(0, found - server.workers() + 1);
    }

    /** Departures come as a Poisson process. Once the job is in service, each is its own with chance 1/workers. */
    private double late(int found, DelayMeasure measure, double limit) {
        int ahead = ahead(found);
        double mean = fullRate() * limit;
        if (ahead == 0) {
            return measure == DelayMeasure.WAITING ? 0 : Math.exp(-serviceRate * limit);
        }
        if (ahead > mean + 10 * Math.sqrt(mean) + 25 || mean == 0) {
            return 1;
        }
        PoissonDistribution departures = PoissonDistribution.of(mean);
        double late = departures.cumulativeProbability(ahead - 1);
        double term = measure == DelayMeasure.WAITING ? 0 : departures.probability(ahead);
        for (int count = ahead + 1; term > 1e-17 * late; count++) {
            late += term;
            term *= (1 - 1.0 / server.workers()) * mean / count;
        }
        return late;
    }
}
