package io.usher.replay;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * Traffic of the five routes on four single workers, which is more than they can do or comes with a crawler. Each is
 * both a test and a run of {@code bench/run overload}.
 *
 * @param load by the time
 * @param crawler null if there is none
 */
public record OverloadCase(String name, DoubleUnaryOperator load, Crawler crawler) {
    public static final int WORKERS = 4;
    public static final double MEAN_SIZE = 0.06;

    /** The seconds after which a client leaves, which is also what an unanswered request costs. */
    public static final double PATIENCE = 5;

    /** A client that tries again does so this often, each time so many seconds after its request has failed. */
    public static final int RETRIES = 2;

    public static final double RETRY_PAUSE = 1;

    private static final int USERS = 500;
    private static final double HIGHEST_LOAD = 3;

    public static final OverloadCase BUSY = steady(0.85);
    public static final OverloadCase OVER = steady(1.3);
    public static final OverloadCase DOUBLE = steady(2);

    /** The last 10 s of every 30 bring three times the capacity. */
    public static final OverloadCase SPIKE = new OverloadCase("spike", time -> time % 30 < 20 ? 0.5 : 3, null);

    public static final OverloadCase CRAWLER = new OverloadCase("crawler", time -> 0.55, new Crawler(0.09, 1));
    public static final OverloadCase BOTNET = new OverloadCase("botnet", time -> 0.55, new Crawler(0.5, 5000));
    public static final List<OverloadCase> ALL = List.of(BUSY, OVER, DOUBLE, SPIKE, CRAWLER, BOTNET);

    /** It fetches a route of its own, as fast as it can. */
    public record Crawler(double size, int addresses) {
        public static final int CONNECTIONS = 24;

        /** The second at which it starts. */
        public static final double START = 5;

        /** After a refusal it waits for this many seconds, whatever Retry-After says. */
        public static final double PAUSE = 0.1;

        public static final String ROUTE = "/archive";

        public ProxyRequest request(Random random, double time) {
            return ProxyRequest.of(time, ROUTE, null, size * Math.exp(0.3 * (random.nextGaussian() - 0.15)))
                    .from(address(2, random.nextInt(addresses)));
        }
    }

    public static OverloadCase steady(double load) {
        return new OverloadCase(String.valueOf(load), time -> load, null);
    }

    /** They are all on loopback, so that a benchmark can send from them. */
    private static String address(int group, int number) {
        return "127." + group + "." + number / 250 + "." + (1 + number % 250);
    }

    /** The requests of the ordinary users. */
    public List<ProxyRequest> requests(long seed, double seconds) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        double rate = HIGHEST_LOAD * WORKERS / MEAN_SIZE;
        List<ProxyRequest> requests = new ArrayList<>();
        for (double time = 0; time < seconds; time += random.nextExponential() / rate) {
            if (HIGHEST_LOAD * random.nextDouble() < load.applyAsDouble(time)) {
                requests.add(FiveRoutes.request(random, time, MEAN_SIZE).from(address(1, random.nextInt(USERS))));
            }
        }
        return requests;
    }
}
