package io.usher.bench;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;

/** One turn of traffic on a real application. */
enum AppTraffic {
    CALM("a steady load of 0.5", time -> 0.5),
    BUSY("a steady load of 0.85", time -> 0.85),
    SURGES("load 0.6, and 1.4 for 6 s", time -> time >= 4 && time < 10 ? 1.4 : 0.6),
    SPIKE("load 0.7, and 3 for 8 s; clients leave after 3 s", time -> time >= 4 && time < 12 ? 3 : 0.7),
    CRAWLER("load 0.5, and 24 connections from one address on the costliest route", time -> 0.5);

    static final double SECONDS = 20;
    private static final double HIGHEST_LOAD = 3;
    private static final int CRAWLER_CONNECTIONS = 24;
    private static final int USERS = 200;

    final String title;
    private final DoubleUnaryOperator load;

    AppTraffic(String title, DoubleUnaryOperator load) {
        this.title = title;
        this.load = load;
    }

    /** The seconds after which a client leaves, which is also what an unanswered request costs. */
    double patience() {
        return this == SPIKE ? 3 : 60;
    }

    /**
     * Returns the seconds that each of the users' requests cost, counted from when it was due.
     *
     * @param capacity the requests that the application can answer in a second
     */
    List<Double> send(RealApp app, InetSocketAddress proxy, double capacity, long seed) throws IOException {
        SocketLoop loop = new SocketLoop();
        Random random = new Random(seed);
        List<Double> costs = new ArrayList<>();
        for (double time = 0.1; time < SECONDS; time += random.nextExponential() / (HIGHEST_LOAD * capacity)) {
            if (HIGHEST_LOAD * random.nextDouble() < load.applyAsDouble(time)) {
                double due = time;
                String user = "127.1.0." + (1 + random.nextInt(USERS));
                String target = app.targets.get(random.nextInt(app.targets.size()));
                loop.timers.at(
                        due,
                        () -> loop.get(
                                user,
                                proxy,
                                target,
                                patience(),
                                status -> costs.add(
                                        status == 200 ? Math.min(patience(), loop.now() - due) : patience())));
            }
        }
        for (int i = 0; this == CRAWLER && i < CRAWLER_CONNECTIONS; i++) {
            crawl(loop, proxy, app.targets.get(app.targets.size() - 1));
        }
        loop.run(SECONDS);
        return costs;
    }

    private void crawl(SocketLoop loop, InetSocketAddress proxy, String target) {
        if (loop.now() < SECONDS) {
            loop.get(
                    "127.2.0.1",
                    proxy,
                    target,
                    patience(),
                    status -> loop.timers.at(0, () -> crawl(loop, proxy, target)));
        }
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
