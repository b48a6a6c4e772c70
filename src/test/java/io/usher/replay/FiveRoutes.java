package io.usher.replay;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Web traffic on five routes, whose mean sizes span a factor of 120. Within a route, sizes are lognormal. */
public final class FiveRoutes {
    public static final List<String> PATHS = List.of("/ping", "/item", "/list", "/search", "/report");
    private static final double[] SHARES = {0.55, 0.2, 0.17, 0.065, 0.015};
    private static final double[] SIZES = {1, 2.5, 8, 40, 120};
    private static final double MEAN = IntStream.range(0, SHARES.length)
            .mapToDouble(route -> SHARES[route] * SIZES[route])
            .sum();
    private static final double SIGMA = 0.6;

    private FiveRoutes() {}

    /** The mean size of a route, over that of all requests. */
    public static double relativeSize(String path) {
        return SIZES[PATHS.indexOf(path)] / MEAN;
    }

    /** @param meanSize that of all requests, in seconds */
    public static ProxyRequest request(Random random, double time, double meanSize) {
        int route = 0;
        for (double point = random.nextDouble(); route < SHARES.length - 1 && point >= SHARES[route]; route++) {
            point -= SHARES[route];
        }
        return ProxyRequest.of(
                time,
                PATHS.get(route),
                null,
                meanSize * SIZES[route] / MEAN * Math.exp(SIGMA * (random.nextGaussian() - SIGMA / 2)));
    }
}
