package io.usher.value.mg1;

import io.usher.value.stream.JobStream;
import io.usher.value.stream.RunningIntegral;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The coefficients of a preemptive discipline that serves the job with the lowest fixed key: its priority, or its size
 * under SPT (2012 paper, section 3.3.1). A job with the key x waits 1/(1 − ρ(&lt;x)) per unit of work ahead of it,
 * where ρ(&lt;x) is the load of the keys below x.
 *
 * @param load the running sum of the load, by key
 * @param weight the running sum F of λ(x)·H(x)/((1 − ρ(&lt;x))(1 − ρ(≤x))), where λ(x) and H(x) are the arrival rate
 *     and the mean holding cost of the key x. Summed over the keys above a job's, F says how much that job's work
 *     delays the later jobs that must wait for it. If no two jobs tie, the denominator is the paper's (1 − ρ(x))².
 */
record PreemptivePriorityCoefficients(RunningIntegral load, RunningIntegral weight) implements DisciplineCoefficients {

    /** The stream's quadrature, with more panels wherever the spare capacity falls fast. */
    static ServiceTimeQuadrature quadrature(JobStream stream, BuildContext context) {
        ServiceTimeQuadrature quadrature =
                ServiceTimeQuadrature.of(stream, context).withEdgesAtPointMasses();
        if (!quadrature.hasDensity()) {
            return quadrature;
        }
        RunningIntegral load = quadrature.running((time, holdingCost) -> time);
        return quadrature.refined(DoubleStream.iterate(0.8, spare -> spare > 1 - load.total(), spare -> 0.8 * spare)
                .map(spare -> load.inverse(1 - spare).size()));
    }

    static PreemptivePriorityCoefficients bySize(ServiceTimeQuadrature quadrature) {
        RunningIntegral load = quadrature.running((time, holdingCost) -> time);
        return new PreemptivePriorityCoefficients(
                load, quadrature.running((time, holdingCost) -> holdingCost * congestionFactor(load, time)));
    }

    static PreemptivePriorityCoefficients byPriority(JobStream stream, BuildContext context) {
        double[] keys = stream.classStreams().stream()
                .mapToDouble(classStream -> classStream.priority() + 0.0)
                .sorted()
                .distinct()
                .toArray();
        List<StreamMoments> levels = Arrays.stream(keys)
                .mapToObj(key -> new JobStream(stream.classStreams().stream()
                        .filter(classStream -> classStream.priority() == key)
                        .toList()))
                .map(level -> level.moments(context))
                .toList();
        RunningIntegral load = RunningIntegral.steps(
                keys, levels.stream().mapToDouble(StreamMoments::load).toArray());
        double[] weights = new double[keys.length];
        Arrays.setAll(weights, i -> levels.get(i).holdingRate() * congestionFactor(load, keys[i]));
        return new PreemptivePriorityCoefficients(load, RunningIntegral.steps(keys, weights));
    }

    static double congestionFactor(RunningIntegral load, double key) {
        return 1 / ((1 - load.below(key)) * (1 - load.through(key)));
    }

    @Override
    public double waitPerWorkAhead(double key) {
        return 1 / (1 - load.below(key));
    }

    @Override
    public double futureCostPerWorkAhead(double key) {
        return weight.from(key);
    }

    @Override
    public double residenceTime(double remaining, double key) {
        return remaining * waitPerWorkAhead(key);
    }

    @Override
    public double futureCostAlone(double remaining, double key) {
        return remaining * remaining * futureCostPerWorkAhead(key) / 2;
    }

    @Override
    public long bytes() {
        return load.bytes() + weight.bytes();
    }
}
