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
import org.springframework.util.FileSystemUtils;

/**
 * Debian's MediaWiki on two php-fpm servers, each with a core of its own. The work is real, so the proxies take turns on
 * the same requests, and least_conn goes both first and last. It needs the packages mediawiki, php-fpm and php-sqlite3.
 * <pre>bench/run wiki [WORKERS [SECONDS]]</pre>
 */
public final class Wiki {
    /** The proxies, Usher and the clients need some of the same cores. */
    private static final double LOAD = 0.7;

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
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 75;
        DemoFarm farm = new DemoFarm(
                "wiki",
                "2 MediaWiki servers with pm.max_children = " + workers + ", load " + LOAD + ", held",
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
            double rate = 2 * LOAD / meanSeconds(plain);
            List<ProxyRequest> requests = DemoFarm.poisson(
                            rate,
                            (random, time) -> ProxyRequest.of(time, PATHS.get(random.nextInt(PATHS.size())), null, 0))
                    .apply(new Random(Long.getLong("seed", 1)), seconds);
            List<DemoArm> turns = List.of(plain, held, plain);
            Demo.print(
                    farm,
                    turns,
                    turns.stream()
                            .map(arm -> OpenLoopLoad.run(requests, Demo.WARM_UP * seconds, List.of(arm))
                                    .get(0))
                            .toList());
            Demo.printLearned(farm, usher, requests.size());
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    /** The mean time of a request, when they are sent one at a time. */
    private static double meanSeconds(DemoArm arm) {
        long start = System.nanoTime();
        PATHS.forEach(path -> arm.clients.get(0).get(path));
        return (System.nanoTime() - start) / 1e9 / PATHS.size();
    }
}
