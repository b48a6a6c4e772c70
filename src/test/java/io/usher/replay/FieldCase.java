package io.usher.replay;

import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;

/** Ordinary farms on which a limit, an order or an estimate can do harm. Each runs for 150 s. */
public enum FieldCase {
    BATCHING("2 that run whatever waits, up to 8, as one batch; from 8 to 40 requests a second", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(2, ServerModel.batching(8, 10.0 / 160, 1));
        traffic.stream(8, 0, 50, time -> ProxyRequest.of(time, "/predict", null, 0.16));
        return traffic.stream(40, 50, 150, time -> ProxyRequest.of(time, "/predict", null, 0.16));
    }),
    GROWING("3 that grow from 2 workers to 8 when they see a queue; from 4.8 busy workers to 11", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(3, ServerModel.growing(2, 8, 2, 3, 1));
        return threeRoutes(threeRoutes(traffic, 4.8, 0.12, 0, 50), 11, 0.12, 50, 150);
    }),
    AUTOSCALER("3 to 12 of 1 worker, scaled to 2 requests in each; the traffic doubles", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(12, BackendShape.workers(1, 1));
        traffic.autoscaler = new Autoscaler(2, 5, 5, 3, 12);
        return threeRoutes(threeRoutes(traffic, 1.8, 0.085, 0, 50), 3.6, 0.085, 50, 150);
    }),
    DISTANT("4 of 1 worker, 2 of them a round trip of 30 ms away; load 0.85", seed -> {
        BackendShape one = BackendShape.workers(1, 1);
        TrafficCase traffic = new TrafficCase(seed).servers(2, one).servers(2, ServerModel.distant(one, 0.03));
        return threeRoutes(traffic, 0.85 * 4, 0.085, 0, 150);
    }),
    PROCESSES("3 of 2 processes, each with 2 threads and a queue of its own; load 0.85", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(3, ServerModel.processes(2, 2, 1));
        return threeRoutes(traffic, 0.85 * 12, 0.17, 0, 150);
    }),
    STREAMS(
            "3 of 4 workers at load 0.8, and an event stream a second that keeps none and is ended by its client",
            seed -> {
                TrafficCase traffic = new TrafficCase(seed).servers(3, BackendShape.workers(4, 1));
                return threeRoutes(traffic, 0.8 * 12, 0.17, 0, 150).stream(
                        1,
                        0,
                        150,
                        time -> ProxyRequest.withoutWorker(
                                time, "/events", 5 + 20 * traffic.random.nextDouble(), ProxyRequest.CLIENT_CLOSED));
            }),
    SURGE("4 of 2 workers at load 0.8, and at 1.1 for 20 s", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(4, BackendShape.workers(2, 1));
        return threeRoutes(threeRoutes(traffic, 0.8 * 8, 0.12, 0, 150), 0.3 * 8, 0.12, 80, 100);
    }),
    TINY("4 of 1 worker, a round trip of 1 ms away; bursts of 400 jobs of 2 ms among longer ones", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(4, ServerModel.distant(BackendShape.workers(1, 1), 0.001));
        for (double start = 2; start < 150; start += 5) {
            traffic.stream(
                    1000, start, start + 0.4, time -> ProxyRequest.of(time, "/tile", null, 0.002 * traffic.noise(0.4)));
        }
        return threeRoutes(traffic, 0.7 * 4, 0.085, 0, 150);
    }),
    WAVES("4 of 8 workers, of which a third work on jobs of 60 mean sizes; waves of load from 0.7 to 1.2", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(4, BackendShape.workers(8, 1));
        traffic.stream(1, 0, 150, time -> ProxyRequest.of(time, "/export", null, 10 * traffic.noise(0.05)));
        threeRoutes(threeRoutes(traffic, 0.5 * 32, 0.17, 50, 65), 0.5 * 32, 0.17, 105, 120);
        return threeRoutes(traffic, 0.7 * 32 - 10, 0.17, 0, 150);
    }),
    STARVED("4 of 2 workers at load 0.85, on a host so short of CPU that picks miss their time", seed -> {
        TrafficCase traffic = new TrafficCase(seed).servers(4, BackendShape.workers(2, 1));
        traffic.bypassedShare = 0.3;
        return threeRoutes(traffic, 0.85 * 8, 0.12, 0, 150);
    });

    private static final List<String> PATHS = List.of("/item", "/list", "/report");
    private static final double[] SIZES = {1, 3, 12};
    private static final double MEAN = 0.7 * 1 + 0.24 * 3 + 0.06 * 12;

    public final String title;
    private final LongFunction<TrafficCase> draw;

    FieldCase(String title, LongFunction<TrafficCase> draw) {
        this.title = title;
        this.draw = draw;
    }

    /** The first fifth is not measured. */
    public TrafficCase draw(long seed) {
        TrafficCase traffic = draw.apply(seed);
        traffic.warmUp = 30;
        return traffic;
    }

    /** Adds routes with shares of 0.7, 0.24 and 0.06, and sizes as 1, 3 and 12, that keep this many workers busy. */
    static TrafficCase threeRoutes(TrafficCase traffic, double workers, double meanSize, double from, double to) {
        return traffic.stream(workers / meanSize, from, to, time -> {
            double point = traffic.random.nextDouble();
            int route = point < 0.7 ? 0 : point < 0.94 ? 1 : 2;
            return ProxyRequest.of(time, PATHS.get(route), null, meanSize * SIZES[route] / MEAN * traffic.noise(0.4));
        });
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
