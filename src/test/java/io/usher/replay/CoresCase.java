package io.usher.replay;

import java.util.Locale;
import java.util.function.DoubleUnaryOperator;

/** Farms with more workers than cores, under the five routes with a mean of 100 ms. */
public enum CoresCase {
    POOL("1 of 20 workers on 4 cores", 1, ServerModel.application(20, 4, 0.8, 1)),
    POOLS("3 of 16 workers on 2 cores", 3, ServerModel.application(16, 2, 0.7, 1)),
    THREADS("4 of 5 threads on 1 core", 4, ServerModel.application(5, 1, 0.6, 1)),
    LOOPS("3 event loops", 3, ServerModel.eventLoop(0.4, 1)),
    DATABASE("4 of 16 workers, before one database of 4 cores", 4, ServerModel.beforeDatabase(4, 16, 4, 0.3)),
    JVM("2 of 200 threads on 4 cores", 2, ServerModel.application(200, 4, 0.5, 1)),
    SINGLE("4 single workers", 4, ServerModel.of(BackendShape.workers(1, 1)));

    /** The seconds after which a client leaves in a spike, which is also what an unanswered request costs. */
    public static final double PATIENCE = 5;

    private static final double MEAN_SIZE = 0.1;

    /** The load repeats after this many seconds. The first period is not measured. */
    private static final double PERIOD = 100;

    public final String title;
    private final int servers;
    private final ServerModel model;

    CoresCase(String title, int servers, ServerModel model) {
        this.title = title;
        this.servers = servers;
        this.model = model;
    }

    /** The farm with no traffic. */
    public TrafficCase farm(long seed) {
        return new TrafficCase(seed).servers(servers, model);
    }

    public TrafficCase steady(double load, long seed, int periods) {
        return draw(time -> load, load, seed, periods);
    }

    /** Load 0.6, and 1.4 for 15 s of each period. */
    public TrafficCase surges(long seed, int periods) {
        return draw(time -> time >= 50 && time < 65 ? 1.4 : 0.6, 1.4, seed, periods);
    }

    /** Load 0.5, and 3 for 30 s of each period. Clients leave, and do not ask again. */
    public TrafficCase spikes(long seed, int periods) {
        TrafficCase traffic = draw(time -> time >= 40 && time < 70 ? 3 : 0.5, 3, seed, periods);
        traffic.patience = PATIENCE;
        traffic.retries = 0;
        return traffic;
    }

    private TrafficCase draw(DoubleUnaryOperator load, double highest, long seed, int periods) {
        TrafficCase traffic = farm(seed);
        traffic.warmUp = PERIOD;
        traffic.timeout = Double.POSITIVE_INFINITY;
        traffic.stream(
                highest * servers * model.capacity() / MEAN_SIZE,
                0,
                periods * PERIOD,
                time -> FiveRoutes.request(traffic.random, time, MEAN_SIZE));
        traffic.requests.removeIf(
                request -> highest * traffic.random.nextDouble() > load.applyAsDouble(request.time() % PERIOD));
        return traffic;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
