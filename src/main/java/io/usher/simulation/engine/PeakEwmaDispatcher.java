package io.usher.simulation.engine;

import io.usher.model.server.Server;
import io.usher.model.state.QueueState;
import io.usher.simulation.workload.ArrivingJob;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The better of two random servers by (count + 1) × a moving average of the response time, which jumps to each peak and
 * decays from there. It needs the responses, so only a simulation has it.
 */
final class PeakEwmaDispatcher implements SimulatedDispatcher {
    private static final double DECAY_IN_SERVICE_TIMES = 100;

    private final RandomGenerator random;
    private final double decay;
    private final double[] averages;
    private final double[] updated;

    PeakEwmaDispatcher(SimulationSetup setup, RandomGenerator random) {
        this.random = random;
        List<Server> servers = setup.system().servers();
        double serviceTime = setup.workload().meanSize()
                / servers.stream().mapToDouble(Server::speed).average().orElseThrow();
        decay = DECAY_IN_SERVICE_TIMES * serviceTime;
        averages = new double[servers.size()];
        updated = new double[servers.size()];
        Arrays.fill(averages, serviceTime);
    }

    @Override
    public int route(ArrivingJob job, List<QueueState> queues) {
        int one = random.nextInt(averages.length);
        int other = (one + 1 + random.nextInt(Math.max(1, averages.length - 1))) % averages.length;
        return cost(one, job.time(), queues) <= cost(other, job.time(), queues) ? one : other;
    }

    private double cost(int server, double now, List<QueueState> queues) {
        int count = queues.get(server).count();
        return (count + 1) * averages[server] * kept(server, now);
    }

    @Override
    public void finished(int server, double time, double response) {
        double kept = kept(server, time);
        averages[server] = Math.max(response, averages[server] * kept + response * (1 - kept));
        updated[server] = time;
    }

    private double kept(int server, double now) {
        return Math.exp((updated[server] - now) / decay);
    }
}
