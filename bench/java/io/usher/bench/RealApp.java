package io.usher.bench;

import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** An application that does real work, with more workers than it has cores. Its script says what it needs. */
enum RealApp {
    MEDIAWIKI(
            16,
            1,
            List.of(
                    Map.entry("/load.php", 50),
                    Map.entry("/rest.php/v1/page/Short", 25),
                    Map.entry("/index.php/Short", 14),
                    Map.entry("/index.php/Special:RecentChanges", 3),
                    Map.entry("/index.php/Long", 6),
                    Map.entry("/api.php", 2))),
    NODE(
            1,
            2,
            List.of(
                    Map.entry("/users/7", 40),
                    Map.entry("/posts?_page=3", 25),
                    Map.entry("/posts/9?_embed=comments", 17),
                    Map.entry("/posts?q=abc", 12),
                    Map.entry("/comments?q=a1+b&_limit=20", 6))),
    DJANGO(
            8,
            1,
            List.of(
                    Map.entry("/metrics/index.json", 30),
                    Map.entry("/render?target=hosts.h1&format=json", 40),
                    Map.entry("/render?target=hosts.h1&target=hosts.h2&format=png", 18),
                    Map.entry("/render?target=hosts.h2*&format=svg", 7),
                    Map.entry("/render?target=sumSeries(hosts.*)&format=csv", 5)));

    /** The one with which HAProxy did best. */
    final int maxconn;

    /** Each as often as it comes in 100 requests. The last is the costliest. */
    final List<String> targets;

    private final int workers;

    RealApp(int workers, int maxconn, List<Map.Entry<String, Integer>> shares) {
        this.workers = workers;
        this.maxconn = maxconn;
        targets = shares.stream()
                .flatMap(target -> Collections.nCopies(target.getValue(), target.getKey()).stream())
                .toList();
    }

    /** Starts it on the second core. */
    ChildProcess start(Path folder) throws IOException {
        int port = ExternalTools.freePort();
        Path script = Path.of(System.getProperty("bench.dir", "bench"), "apps", this + ".sh");
        return ChildProcess.of(
                folder,
                port,
                "taskset",
                "-c",
                "1",
                "bash",
                script.toAbsolutePath().toString(),
                "" + port,
                "" + workers);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
