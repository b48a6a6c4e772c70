package io.usher.value.counts;

import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
import io.usher.value.SteadyStateMeans;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The value function of M/M/c under any {@link AdmissionCost} c(n). Let Δ(n) be what one more job beside n others
 * costs later jobs, λ the arrival rate, s(n) the departure rate with n jobs, and r the mean cost per unit of time.
 * Howard's equation is then
 *
 * <pre>λ·(c(n) + Δ(n)) = r + s(n)·Δ(n − 1)</pre>
 *
 * Rounding errors die out if it is solved upwards while λ exceeds s(n), and downwards from the closed-form tail after
 * that. It needs Poisson arrivals and a load below 1.
 */
public record BirthDeathQueue(AdmissionCost admission, double arrivalRate) implements TableSpec<CountQueueTable> {

    @Override
    public CountQueueTable build(BuildContext context) {
        double[] costs = admission.means();
        context.spend(2000.0 * costs.length);
        int end = costs.length - 1;
        int mode = (int) Math.min(
                arrivalRate / admission.serviceRate(), admission.server().workers() - 1);
        double[] weights = weights(end, mode);
        double costRate = arrivalRate * expected(weights, count -> costs[count], admission.slope());

        double spare = admission.fullRate() - arrivalRate;
        double slope = arrivalRate * admission.slope() / spare;
        double[] rises = new double[end + 1];
        rises[end] = (arrivalRate * costs[end] - costRate + admission.fullRate() * slope) / spare;
        for (int count = end; count > mode; count--) {
            rises[count - 1] =
                    (arrivalRate * (costs[count] + rises[count]) - costRate) / admission.departureRate(count);
        }
        for (int count = 0; count < mode; count++) {
            double departing = count == 0 ? 0 : admission.departureRate(count) * rises[count - 1];
            rises[count] = (costRate + departing) / arrivalRate - costs[count];
        }
        TabulatedCountFunction curve = new TabulatedCountFunction(rises, slope);
        double waiting = expected(weights, admission::waiting, 1 / admission.fullRate());
        SteadyStateMeans means = new SteadyStateMeans(
                arrivalRate, costRate, arrivalRate * waiting, arrivalRate / admission.serviceRate());
        QueueValue value = new CountValue(new DelayCostSplit(admission, arrivalRate), curve, 0, curve::rise);
        return new CountQueueTable(new SolvedQueue(List.of(value), means, false), curve.bytes() + 40_000);
    }

    /** The stationary law up to a factor, by ratios from its mode so that nothing overflows. */
    private double[] weights(int end, int mode) {
        double[] weights = new double[end + 1];
        weights[mode] = 1;
        for (int count = mode + 1; count <= end; count++) {
            weights[count] = weights[count - 1] * arrivalRate / admission.departureRate(count);
        }
        for (int count = mode; count > 0; count--) {
            weights[count - 1] = weights[count] * admission.departureRate(count) / arrivalRate;
        }
        return weights;
    }

    /** The stationary mean of a function that goes on with this slope through the geometric tail. */
    private double expected(double[] weights, IntToDoubleFunction figure, double slope) {
        int end = weights.length - 1;
        double load = arrivalRate / admission.fullRate();
        double total = weights[end] * load / (1 - load);
        double sum = total * (figure.applyAsDouble(end) + slope / (1 - load));
        for (int count = 0; count <= end; count++) {
            total += weights[count];
            sum += weights[count] * figure.applyAsDouble(count);
        }
        return sum / total;
    }

    @Override
    public long bytes() {
        return 500;
    }
}
