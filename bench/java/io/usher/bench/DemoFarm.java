package io.usher.bench;

import io.usher.replay.Autoscaler;
import io.usher.replay.BackendShape;
import io.usher.replay.FaultyBackend;
import io.usher.replay.FieldCase;
import io.usher.replay.FiveRoutes;
import io.usher.replay.ProxyRequest;
import io.usher.replay.ServerModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * A farm of the demo, and its traffic.
 * @param program null for servers that sleep as their models say
 * @param holds whether Usher's system has hold
 * @param traffic gives the requests for a number of seconds
 * @param field the case that it stands for, or null
 */
record DemoFarm(
        String name,
        String title,
        List<ServerModel> models,
        DemoProgram program,
        boolean holds,
        BiFunction<Random, Double, List<ProxyRequest>> traffic,
        FieldCase field) {
    /** The five routes come this many times a second, with their sizes scaled to the load. */
    private static final double RATE = 60;

    private static final List<BackendShape> SINGLE_WORKERS = equal(4, BackendShape.workers(1, 1));
    private static final List<BackendShape> TWO_WORKERS = equal(3, BackendShape.workers(2, 1));

    static final List<DemoFarm> ALL = List.of(
            new DemoFarm(
                    "unequal",
                    "Speeds 4, 2, 1 and 1, no routes, load 0.8, placed at once",
                    DoubleStream.of(4, 2, 1, 1)
                            .mapToObj(speed -> BackendShape.workers(1, speed))
                            .toList(),
                    null,
                    false,
                    poisson(160, (random, time) -> ProxyRequest.of(time, "/", null, 0.04 * random.nextExponential()))),
            new DemoFarm(
                    "routes",
                    "4 of 1 worker, routes of 5, 60 and 360 ms, load 0.8, placed at once",
                    SINGLE_WORKERS,
                    null,
                    false,
                    poisson(160, DemoFarm::threeRoutes)),
            new DemoFarm(
                    "equal",
                    "4 of 1 worker, no routes, load 0.8, placed at once",
                    SINGLE_WORKERS,
                    null,
                    false,
                    poisson(160, (random, time) -> ProxyRequest.of(time, "/", null, 0.02 * random.nextExponential()))),
            new DemoFarm(
                    "gunicorn-at-once",
                    "3 Gunicorn servers of 2 workers, load 0.75, placed at once",
                    TWO_WORKERS,
                    DemoProgram.GUNICORN,
                    false,
                    fiveRoutes(0.75 * 6)),
            new DemoFarm(
                    "puma-at-once",
                    "3 Puma servers of 2 threads, load 0.75, placed at once",
                    TWO_WORKERS,
                    DemoProgram.PUMA,
                    false,
                    fiveRoutes(0.75 * 6)),
            holding("single", "4 of 1 worker", SINGLE_WORKERS, null, 4),
            holding("four", "4 of 4 workers", equal(4, BackendShape.workers(4, 1)), null, 16),
            holding(
                    "mixed",
                    "8, 4, 2 and 2 workers, the last at half speed",
                    List.of(
                            BackendShape.workers(8, 1),
                            BackendShape.workers(4, 1),
                            BackendShape.workers(2, 1),
                            BackendShape.workers(2, 0.5)),
                    null,
                    15),
            holding("gunicorn", "3 Gunicorn servers of 2 workers", TWO_WORKERS, DemoProgram.GUNICORN, 6),
            holding("puma", "3 Puma servers of 2 threads", TWO_WORKERS, DemoProgram.PUMA, 6),
            holding(
                    "cores",
                    "4 that share 2 cores among all their jobs",
                    equal(4, BackendShape.sharedCores(2, 1)),
                    null,
                    8),
            holding(
                    "batches",
                    "4 that batch 8 jobs, each 12% slower for every other",
                    equal(4, FaultyBackend.batches(8, 0.12, 1)),
                    null,
                    4 * 8 / (1 + 7 * 0.12)));

    static final List<DemoFarm> FIELD =
            Stream.of(FieldCase.values()).map(DemoFarm::of).toList();

    DemoFarm(
            String name,
            String title,
            List<BackendShape> shapes,
            DemoProgram program,
            boolean holds,
            BiFunction<Random, Double, List<ProxyRequest>> traffic) {
        this(name, title, shapes.stream().map(ServerModel::of).toList(), program, holds, traffic, null);
    }

    List<BackendShape> shapes() {
        return models.stream().map(ServerModel::shape).toList();
    }

    /** Null unless one decides how many of the servers are listed. */
    Autoscaler autoscaler() {
        return field == null ? null : field.draw(1).autoscaler;
    }

    private static DemoFarm of(FieldCase field) {
        return new DemoFarm(
                field.toString(),
                field.title,
                field.draw(1).models,
                switch (field) {
                    case GROWING -> DemoProgram.UWSGI_CHEAPER;
                    case PROCESSES -> DemoProgram.GUNICORN_THREADS;
                    default -> null;
                },
                true,
                (random, seconds) -> field.draw(random.nextLong()).requests.stream()
                        .filter(request -> request.time() < seconds)
                        .sorted(Comparator.comparingDouble(ProxyRequest::time))
                        .toList(),
                field);
    }

    static DemoFarm named(String name) {
        return ALL.stream().filter(farm -> farm.name.equals(name)).findFirst().orElseThrow();
    }

    private static List<BackendShape> equal(int count, BackendShape shape) {
        return Collections.nCopies(count, shape);
    }

    private static DemoFarm holding(
            String name, String title, List<BackendShape> shapes, DemoProgram program, double capacity) {
        return new DemoFarm(name, title + ", load 0.85, held", shapes, program, true, fiveRoutes(0.85 * capacity));
    }

    static BiFunction<Random, Double, List<ProxyRequest>> fiveRoutes(double busyWorkers) {
        return poisson(RATE, (random, time) -> FiveRoutes.request(random, time, busyWorkers / RATE));
    }

    static BiFunction<Random, Double, List<ProxyRequest>> poisson(
            double rate, BiFunction<Random, Double, ProxyRequest> request) {
        return (random, seconds) -> DoubleStream.iterate(
                        0, time -> time < seconds, time -> time + random.nextExponential() / rate)
                .mapToObj(time -> request.apply(random, time))
                .toList();
    }

    /** 85%, 12.75% and 2.25% of the requests, each within about a quarter of its route's mean. */
    private static ProxyRequest threeRoutes(Random random, double time) {
        double jitter = Math.exp(0.25 * (random.nextGaussian() - 0.125));
        return random.nextDouble() < 0.85
                ? ProxyRequest.of(time, "/item/" + random.nextInt(1000), null, 0.005 * jitter)
                : random.nextDouble() < 0.85
                        ? ProxyRequest.of(time, "/search", null, 0.06 * jitter)
                        : ProxyRequest.of(time, "/report", null, 0.36 * jitter);
    }

    /** A file of time,size,class on four servers, squeezed into the run and scaled to the load. */
    static DemoFarm ofTrace(Path file, int workers, double load) throws IOException {
        List<String[]> rows = Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(",", 3))
                .toList();
        double first = Double.parseDouble(rows.get(0)[0]);
        double span = Double.parseDouble(rows.get(rows.size() - 1)[0]) - first;
        double work =
                rows.stream().mapToDouble(row -> Double.parseDouble(row[1])).sum();
        return new DemoFarm(
                "trace",
                file.getFileName() + " on 4 servers of " + workers + ", load " + load + ", held",
                equal(4, BackendShape.workers(workers, 1)),
                null,
                true,
                (random, seconds) -> rows.stream()
                        .map(row -> ProxyRequest.of(
                                (Double.parseDouble(row[0]) - first) / span * seconds,
                                row[2].startsWith("/") || row[2].contains(" /") ? row[2] : "/" + row[2],
                                null,
                                Double.parseDouble(row[1]) / work * seconds * 4 * workers * load))
                        .toList());
    }
}
