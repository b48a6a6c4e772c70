package io.usher.bench;

import io.lettuce.core.RedisClient;
import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.testing.ChildProcess;
import io.usher.testing.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * Three balancers before four single workers, with and without Redis, beside one balancer and beside three with
 * least_conn. Then what sharing costs in picks. It needs nginx, redis-server and wrk.
 *
 * <pre>bench/run fleets [latency|rate] [SECONDS]</pre>
 */
public final class Fleets {
    private static final int BALANCERS = 3;

    private Fleets() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("usher-fleets");
        try (RedisServer redis = new RedisServer(folder)) {
            if (arguments.length > 0 && arguments[0].equals("rate")) {
                rate(redis, folder);
            } else {
                latency(redis, folder, arguments.length > 1 ? Double.parseDouble(arguments[1]) : 150);
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static List<ChildProcess> ushers(int count, Path folder, String... flags) throws IOException {
        List<ChildProcess> ushers = new ArrayList<>();
        while (ushers.size() < count) {
            ushers.add(ChildProcess.java(Files.createTempDirectory(folder, "usher"), Usher.class, flags));
        }
        return ushers;
    }

    private static void latency(RedisServer redis, Path folder, double seconds) throws IOException {
        DemoFarm farm = DemoFarm.named("single");
        List<ChildProcess> sharing = ushers(BALANCERS, folder, "--usher.redis=" + redis.url());
        List<ChildProcess> alone = ushers(BALANCERS, folder);
        List<DemoArm> arms = new ArrayList<>();
        try {
            for (String name : List.of("3 with least_conn", "1 with Usher", "3 with Redis", "3 without Redis")) {
                arms.add(new DemoArm(name, farm, folder));
            }
            arms.get(1).usher(ProxyConfigTemplate.Target.NGINX, alone.get(0), "one");
            for (int i = 0; i < BALANCERS; i++) {
                arms.get(0).leastConn();
                arms.get(2).usher(ProxyConfigTemplate.Target.NGINX, sharing.get(i), "shared");
                arms.get(3).usher(ProxyConfigTemplate.Target.NGINX, alone.get(i), "apart");
            }
            Demo.compare(farm, farm.traffic().apply(new Random(1), seconds), seconds, arms);
        } finally {
            arms.forEach(DemoArm::close);
            Stream.concat(sharing.stream(), alone.stream()).forEach(ChildProcess::close);
        }
    }

    /** The instances take turns, so that a change in the machine's speed hits both. */
    private static void rate(RedisServer redis, Path folder) throws IOException {
        try (ChildProcess alone = ushers(1, folder).get(0);
                ChildProcess sharing =
                        ushers(1, folder, "--usher.redis=" + redis.url()).get(0)) {
            double[] rates = new double[2];
            Stream.of(alone, sharing).forEach(usher -> usher.client().put("bench", Http.SYSTEM));
            Http.picks(alone, "bench", 15);
            Http.picks(sharing, "bench", 15);
            double[] before = redisCounters(redis);
            for (int round = 0; round < 3; round++) {
                rates[0] += Http.picks(alone, "bench", 3) / 3;
                rates[1] += Http.picks(sharing, "bench", 3) / 3;
            }
            double[] after = redisCounters(redis);
            double jobs = 9 * rates[1];
            Timing.print(
                    "Picks a second: %,.0f alone and %,.0f through Redis, which is %.2f of that.",
                    rates[0], rates[1], rates[1] / rates[0]);
            Timing.print(
                    "A job takes Redis %.2f microseconds and %.0f bytes, with one instance listening.",
                    1e6 * (after[0] - before[0]) / jobs, (after[1] - before[1]) / jobs);
            try (ChildProcess peer =
                    ushers(1, folder, "--usher.redis=" + redis.url()).get(0)) {
                peer.client().put("bench", Http.SYSTEM);
                Http.picks(sharing, "bench", 10);
                Timing.print(
                        "With a second instance on the same cores, which takes in every job too: %.2f.",
                        Http.picks(sharing, "bench", 5) / Http.picks(alone, "bench", 5));
            }
        }
    }

    /** The seconds of processor time that Redis has used, and the bytes that it has sent. */
    private static double[] redisCounters(RedisServer redis) {
        try (RedisClient client = RedisClient.create(redis.url())) {
            Properties info = new Properties();
            client.connect()
                    .sync()
                    .info()
                    .lines()
                    .map(line -> line.split(":", 2))
                    .filter(pair -> pair.length == 2)
                    .forEach(pair -> info.put(pair[0], pair[1]));
            ToDoubleFunction<String> figure = name -> Double.parseDouble(info.getProperty(name));
            return new double[] {
                figure.applyAsDouble("used_cpu_sys") + figure.applyAsDouble("used_cpu_user"),
                figure.applyAsDouble("total_net_output_bytes")
            };
        }
    }
}
