package io.usher.simulation.engine;

import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Require;
import io.usher.simulation.workload.Workload;
import java.util.Map;
import java.util.random.RandomGenerator;

/**
 * What every policy in a comparison faces.
 *
 * @param sizeNoise the standard deviation of the log of the dispatcher's estimate over the true size
 * @param staleness the time between the dispatcher's looks at the queues; 0 for a look at every job
 * @param seed of the noise, and of the policies that choose at random
 * @param models by id, those of the servers whose cores a log has shown
 */
public record SimulationSetup(
        SystemDefinition system,
        Workload workload,
        double sizeNoise,
        double staleness,
        long seed,
        ResponseObserver observer,
        Map<String, ServiceModel> models) {

    public SimulationSetup {
        Require.between("sizeNoise", sizeNoise, 0, 5);
        Require.nonNegative("staleness", staleness);
    }

    public SimulationSetup(SystemDefinition system, Workload workload, double sizeNoise, double staleness, long seed) {
        this(system, workload, sizeNoise, staleness, seed, ResponseObserver.NONE, Map.of());
    }

    public SimulationSetup(SystemDefinition system, Workload workload) {
        this(system, workload, 0, 0, 1);
    }

    public SimulationSetup observedBy(ResponseObserver other) {
        return new SimulationSetup(system, workload, sizeNoise, staleness, seed, other, models);
    }

    public SimulationSetup withModels(Map<String, ServiceModel> others) {
        return new SimulationSetup(system, workload, sizeNoise, staleness, seed, observer, others);
    }

    public ServiceModel model(Server server) {
        return models.getOrDefault(server.id(), ServiceModel.declared(server));
    }

    /** Draws the factor by which an estimate misses its size. Its mean is 1. */
    public double estimateError(RandomGenerator random) {
        return Math.exp(sizeNoise * (random.nextGaussian() - sizeNoise / 2));
    }
}
