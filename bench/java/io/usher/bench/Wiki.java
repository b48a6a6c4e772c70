package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.springframework.util.FileSystemUtils;

/**
 * Debian's MediaWiki on two php-fpm servers, each with a core of its own. The work is real, so proxies take turns on
 * the same requests. It needs the packages mediawiki, php-fpm and php-sqlite3.
 * <pre>bench/run wiki [WORKERS [SECONDS [LOAD]]]</pre>
 */
public final class Wiki {
    /** The proxies, Usher and the clients need some of the same cores. */
    private static final double LOAD = 0.7;

    /** The seconds of a turn. A shared machine's speed drifts by a third within minutes, so turns are short. */
    private static final double TURN = 6;

    /** One round of the paths takes a few seconds, and its time varies by a quarter. */
    private static final int TIMED_ROUNDS = 8;

    /** Each path as often as it comes in 100 requests. */
    private static final List<String> PATHS = List.of(
                    Map.entry("/load.php", 50),
                    Map.entry("/rest.php/v1/page/Short", 25),
                    Map.entry("/index.php/Short", 14),
                    Map.entry("/index.php/Long", 6),
                    Map.entry("/index.php/Special:RecentChanges", 3),
                    Map.entry("/api.php", 2))
            .stream()
            .flatMap(path -> Collections.nCopies(path.getValue(), path.getKey()).stream())
            .toList();

    private Wiki() {}

    public static void main(String[] arguments) throws IOException {
        int workers = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 1;
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 120;
        double load = arguments.length > 2 ? Double.parseDouble(arguments[2]) : LOAD;
        DemoFarm farm = new DemoFarm(
                "wiki",
                "2 MediaWiki servers with pm.max_children = " + workers + ", load " + load + ", held",
                Collections.nCopies(2, BackendShape.workers(workers, 1)),
                DemoProgram.MEDIAWIKI,
                true,
                null);
        Path folder = Files.createTempDirectory("usher-wiki");
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class);
                DemoArm plain = new DemoArm("nginx least_conn", farm, folder).leastConn();
                DemoArm held = new DemoArm("nginx with Usher", farm, folder)
                        .usher(ProxyConfigTemplate.Target.NGINX, usher, farm.name())) {
            // The first round of each fills the caches.
            meanSeconds(held);
            meanSeconds(plain);
            double mean = DoubleStream.generate(() -> meanSeconds(plain))
                    .limit(TIMED_ROUNDS)
                    .average()
                    .orElseThrow();
            double rate = 2 * load / mean;
            Random random = new Random(Long.getLong("seed", 1));
            List<DemoArm> arms = List.of(plain, held);
            List<DoubleStream.Builder> latencies = List.of(DoubleStream.builder(), DoubleStream.builder());
            int sent = 0;
            for (int turn = 0; turn * TURN < seconds; turn++) {
                List<ProxyRequest> requests =
                        DemoFarm.poisson(rate, Wiki::request).apply(random, TURN);
                sent += requests.size();
                for (int i = 0; i < arms.size(); i++) {
                    int arm = (turn + i) % arms.size();
                    double warmUp = turn * TURN < Demo.WARM_UP * seconds ? TURN : 0;
                    DoubleStream.of(OpenLoopLoad.run(requests, warmUp, List.of(arms.get(arm)))
                                    .get(0))
                            .forEach(latencies.get(arm));
                }
            }
            Demo.print(
                    farm,
                    arms,
                    latencies.stream()
                            .map(own -> own.build().sorted().toArray())
                            .toList());
            Demo.printLearned(farm, usher, sent);
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static ProxyRequest request(Random random, double time) {
        return ProxyRequest.of(time, PATHS.get(random.nextInt(PATHS.size())), null, 0);
    }

    /** The mean time of a request, when they are sent one at a time. */
    private static double meanSeconds(DemoArm arm) {
        long start = System.nanoTime();
        PATHS.forEach(path -> arm.clients.get(0).get(path));
        return (System.nanoTime() - start) / 1e9 / PATHS.size();
    }
}
