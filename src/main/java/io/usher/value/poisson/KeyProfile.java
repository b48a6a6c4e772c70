package io.usher.value.poisson;

import io.usher.value.Workshop;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Mesh;
import io.usher.value.stream.Moments;
import io.usher.value.stream.RunningIntegral;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The later jobs by key: the load ρ(x) of the keys up to x, and the running sum F of λ·E[H | x]/((1 − ρ(&lt;x))(1 − ρ(≤x))).
 * With continuous keys the denominator is the paper's (1 − ρ(x))². As an ordering it is preemptive, with fixed keys.
 */
record KeyProfile(RunningIntegral load, RunningIntegral weight) implements Ordering {

    /** The stream's mesh, with more panels wherever the spare capacity falls fast. */
    static Mesh mesh(JobStream stream, Workshop workshop) {
        Mesh mesh = Mesh.of(stream, workshop).cutAtPoints();
        if (!mesh.hasDensity()) {
            return mesh;
        }
        RunningIntegral load = mesh.running((time, holdingCost) -> time);
        return mesh.refined(DoubleStream.iterate(0.8, spare -> spare > 1 - load.total(), spare -> 0.8 * spare)
                .map(spare -> load.inverse(1 - spare).size()));
    }

    static KeyProfile bySize(Mesh mesh) {
        RunningIntegral load = mesh.running((time, holdingCost) -> time);
        return new KeyProfile(load, mesh.running((time, holdingCost) -> holdingCost * crowding(load, time)));
    }

    static KeyProfile byPriority(JobStream stream, Workshop workshop) {
        double[] keys = stream.flows().stream()
                .mapToDouble(flow -> flow.priority() + 0.0)
                .sorted()
                .distinct()
                .toArray();
        List<Moments> levels = Arrays.stream(keys)
                .mapToObj(key -> new JobStream(stream.flows().stream()
                        .filter(flow -> flow.priority() == key)
                        .toList()))
                .map(level -> level.moments(workshop))
                .toList();
        RunningIntegral load = RunningIntegral.steps(
                keys, levels.stream().mapToDouble(Moments::load).toArray());
        double[] weights = new double[keys.length];
        Arrays.setAll(weights, i -> levels.get(i).holdingRate() * crowding(load, keys[i]));
        return new KeyProfile(load, RunningIntegral.steps(keys, weights));
    }

    static double crowding(RunningIntegral load, double key) {
        return 1 / ((1 - load.below(key)) * (1 - load.through(key)));
    }

    @Override
    public double stretch(double key) {
        return 1 / (1 - load.below(key));
    }

    @Override
    public double pressure(double key) {
        return weight.from(key);
    }

    @Override
    public double span(double remaining, double key) {
        return remaining * stretch(key);
    }

    @Override
    public double burden(double remaining, double key) {
        return remaining * remaining * pressure(key) / 2;
    }

    @Override
    public long bytes() {
        return load.bytes() + weight.bytes();
    }
}
