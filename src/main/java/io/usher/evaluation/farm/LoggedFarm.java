package io.usher.evaluation.farm;

import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.trace.ParsedTrace;
import io.usher.trace.Trace;
import io.usher.value.table.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The farm that wrote a log. Expected sizes show the workers, the workers give the service times, and those give better
 * expected sizes.
 *
 * @param shared by id, the models of the servers whose jobs share cores
 * @param trace the jobs, each with its work in place of its logged duration
 * @param responses the same jobs, each with its logged response time as its size
 * @param waitsSeen whether most jobs went to servers whose workers or cores are confirmed
 * @param steady whether the servers stayed much the same throughout the log
 */
public record LoggedFarm(
        List<LoggedServer> servers,
        Map<String, ServiceModel> shared,
        Trace trace,
        Trace responses,
        boolean waitsSeen,
        boolean steady,
        List<String> notes) {
    private static final int ROUNDS = 3;

    /** The order of a server's jobs is lost unless the mean one lasts for this many ticks of the clock. */
    private static final double LEAST_TICKS = 20;

    /** Where servers that came or went did more than this share of the jobs, the replay has far too many. */
    private static final double MOST_PART_TIME = 0.25;

    private static final String OR_SERVERS =
            "Or give the number of servers, such as 4, or their speeds, such as 4,2,1,1";

    /**
     * @param workers each server's, if the user has given them
     * @throws InvalidInputException if the log does not show the farm, with what to add to it
     */
    public static LoggedFarm of(ParsedTrace file, @Nullable Integer workers, Progress progress) {
        Trace trace = file.trace();
        ServerPool pool = ServerPool.of(trace, jobsByServer(file));
        List<ServerHistory> servers = pool.members().entrySet().parallelStream()
                .map(server ->
                        new ServerHistory(Require.name("serverColumn", server.getKey()), server.getValue(), trace))
                .toList();
        double[] times = new double[trace.jobs()];
        Arrays.fill(times, Double.NaN);
        servers.forEach(server -> Arrays.stream(server.jobs).forEach(job -> times[job] = trace.size(job)));
        RouteSizes sizes = new RouteSizes(trace, servers);
        sizes.fit(times);
        for (int round = 0; round < ROUNDS; round++) {
            IntStream.range(0, servers.size()).parallel().forEach(server -> {
                Progress share = progress.share(1.0 / (ROUNDS * servers.size()));
                servers.get(server).estimate(job -> sizes.expected(job, server), workers, times);
                share.checkpoint();
                share.reached(1);
            });
            sizes.fit(times);
        }
        List<LoggedServer> farm = new ArrayList<>();
        for (ServerHistory server : servers) {
            double speed = sizes.speed(farm.size());
            Arrays.stream(server.jobs).forEach(job -> times[job] = Math.max(Limits.SMALLEST, speed * times[job]));
            farm.add(server.summary(speed));
        }
        double[] responses = IntStream.range(0, times.length)
                .mapToDouble(job -> Double.isNaN(times[job])
                        ? Double.NaN
                        : trace.detail(job).queued() + trace.size(job))
                .toArray();
        List<LoggedServer> partTime = IntStream.range(0, farm.size())
                .filter(server -> servers.get(server).span() < trace.span() / 2)
                .mapToObj(farm::get)
                .toList();
        return new LoggedFarm(
                farm,
                servers.stream()
                        .filter(server -> server.model.shares())
                        .collect(Collectors.toMap(server -> server.id, server -> server.model)),
                trace.withSizes(times),
                trace.withSizes(responses),
                2L * jobs(unconfirmed(farm)) <= jobs(farm),
                jobs(partTime) <= MOST_PART_TIME * jobs(farm),
                notes(trace, pool, farm, partTime));
    }

    private static SortedMap<String, int[]> jobsByServer(ParsedTrace file) {
        Trace trace = file.trace();
        Map<String, IntStream.Builder> jobs = new TreeMap<>();
        for (int job = 0; job < trace.jobs(); job++) {
            String server = trace.detail(job).server();
            if (server != null) {
                jobs.computeIfAbsent(server, id -> IntStream.builder()).add(job);
            }
        }
        List<String> faults = new ArrayList<>();
        List<String> fixes = new ArrayList<>();
        if (jobs.isEmpty()) {
            faults.add("does not name each job's server");
            fixes.add("the server ($upstream_addr in nginx; --server-column names it if it is there)");
        }
        if (file.sizesAreCounts()) {
            faults.add("has no durations");
            fixes.add("the duration ($request_time in nginx)");
        } else if (file.wholeSeconds() && trace.meanSize() < LEAST_TICKS) {
            faults.add("has its times in whole seconds");
            fixes.add("the time in milliseconds ($msec in nginx)");
        }
        if (!faults.isEmpty()) {
            throw new InvalidInputException(
                    "servers",
                    "is missing, and cannot be worked out since the log " + String.join(" and ", faults),
                    "Log " + String.join(" and ", fixes) + ". " + OR_SERVERS);
        }
        if (jobs.size() > Limits.SERVERS) {
            throw new InvalidInputException(
                    "servers",
                    "is missing, and the log names over " + Limits.SERVERS + " servers",
                    "Name the right column with --server-column. " + OR_SERVERS);
        }
        SortedMap<String, int[]> byServer = new TreeMap<>();
        jobs.forEach((server, own) -> byServer.put(server, own.build().toArray()));
        return byServer;
    }

    private static List<LoggedServer> unconfirmed(List<LoggedServer> farm) {
        return farm.stream()
                .filter(server -> !server.workersConfirmed() && server.cores() == null)
                .toList();
    }

    private static int jobs(List<LoggedServer> servers) {
        return servers.stream().mapToInt(LoggedServer::jobs).sum();
    }

    private static String names(List<LoggedServer> servers) {
        return MessageText.list(servers.stream().map(LoggedServer::id).toList());
    }

    private static List<String> notes(
            Trace trace, ServerPool pool, List<LoggedServer> farm, List<LoggedServer> partTime) {
        List<String> notes = new ArrayList<>();
        notes.add("Each job's work is its logged duration, less its wait for a worker at its server"
                + (farm.stream().anyMatch(server -> server.cores() != null)
                        ? " and what it lost to those that shared its cores."
                        : "."));
        if (jobs(farm) < trace.jobs()) {
            notes.add("Left out " + MessageText.count(trace.jobs() - jobs(farm), "job") + " that went to no server"
                    + (pool.others().isEmpty()
                            ? "."
                            : " of this pool. These servers had other routes or statuses than the busiest one, so they cannot stand in for it: "
                                    + MessageText.printable(MessageText.list(pool.others())) + "."));
        }
        if (!unconfirmed(farm).isEmpty()) {
            notes.add(
                    "No job was seen to wait for a worker at " + names(unconfirmed(farm))
                            + ". Such a server is given as many workers as it had jobs at once, and may have more. --workers sets the number.");
        }
        if (!partTime.isEmpty()) {
            notes.add("The replay has every server all along, but these had jobs for under half of the log: "
                    + names(partTime) + ".");
        }
        return notes;
    }

    /** These servers, with the defaults for all else. One that is logged by its address keeps it. */
    public SystemDefinition system(QueueKnowledge observe) {
        return SystemDefinition.of(observe, servers.stream().map(this::server).toList());
    }

    private Server server(LoggedServer logged) {
        Server server = Server.at(logged.id(), logged.id().contains(":") ? logged.id() : null);
        ServiceModel model = shared.get(logged.id());
        return model == null
                ? server.withCapacity(logged.speed(), logged.workers())
                : server.withCapacity(
                                SignificantDigits.round(logged.speed() * model.throughput() / model.places()),
                                model.places())
                        .sharing();
    }
}
