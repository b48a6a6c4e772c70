package io.usher.bench;

import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * The time to the first answer and to readiness, and the memory that is resident then. It starts the jar, so build that
 * first.
 *
 * <pre>bench/run startup [JAVA_ARGUMENT...]</pre>
 */
public final class Startup {
    private static final int RUNS = 3;

    private Startup() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("usher-startup");
        List<String> launch = arguments.length > 0
                ? List.of(arguments)
                : List.of("-jar", Path.of("target/usher.jar").toAbsolutePath().toString());
        try {
            for (int run = 0; run < RUNS; run++) {
                int port = ExternalTools.freePort();
                long start = System.nanoTime();
                try (ChildProcess usher = ChildProcess.of(
                        folder,
                        port,
                        Stream.of(List.of("java", "-Xmx128m"), launch, List.of("--server.port=" + port))
                                .flatMap(List::stream)
                                .toArray(String[]::new))) {
                    usher.client().get("/actuator/health/liveness");
                    double first = (System.nanoTime() - start) / 1e9;
                    while (usher.client().get("/actuator/health/readiness").status() != 200) {
                        Timing.sleepUntil(System.nanoTime() + 100_000_000);
                    }
                    double ready = (System.nanoTime() - start) / 1e9;
                    Timing.print(
                            "First answer after %.1f s, ready after %.1f s, which is %.2f times that. Resident: %d MB.",
                            first, ready, ready / first, residentKilobytes(usher) / 1024);
                }
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static long residentKilobytes(ChildProcess process) throws IOException {
        return Files.readAllLines(Path.of("/proc/" + process.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }
}
