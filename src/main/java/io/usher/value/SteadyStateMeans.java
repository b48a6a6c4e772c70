package io.usher.value;

/**
 * What a queue runs up per unit of time in the long run. A sum over queues describes the farm.
 *
 * @param rate jobs
 * @param cost their fees and delay costs
 * @param waiting their response times less their service times
 * @param service their service times
 */
public record SteadyStateMeans(double rate, double cost, double waiting, double service) {
    public static final SteadyStateMeans NONE = new SteadyStateMeans(0, 0, 0, 0);

    public SteadyStateMeans plus(SteadyStateMeans other) {
        return new SteadyStateMeans(
                rate + other.rate, cost + other.cost, waiting + other.waiting, service + other.service);
    }
}
