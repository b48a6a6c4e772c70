package io.usher.cli;

import static java.util.Objects.requireNonNullElse;

import io.usher.evaluation.Scenario;
import io.usher.evaluation.farm.LoggedFarm;
import io.usher.model.server.Discipline;
import io.usher.model.server.Fee;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.trace.ParsedTrace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that describe the servers and how busy they are. */
final class FarmFlags {
    @Option(names = "--system", paramLabel = "FILE", description = "A system file, in place of the next four options.")
    @Nullable
    Path file;

    @Option(
            names = "--servers",
            paramLabel = "N|LIST",
            description =
                    "The number of equal servers, their speeds (4,2,1,1), or their addresses (10.0.0.1:80,10.0.0.2:80). By default they are worked out from the log.")
    @Nullable
    String servers;

    @Option(names = "--workers", paramLabel = "N", description = "Jobs that each server works on at once (default: 1).")
    @Nullable
    Integer workers;

    @Option(
            names = "--discipline",
            paramLabel = "NAME",
            description = "Their order of service (default: fcfs): ${COMPLETION-CANDIDATES}.")
    @Nullable
    Discipline discipline;

    @Option(
            names = "--observe",
            paramLabel = "WHAT",
            description = "What the dispatcher knows: sizes (default), or only counts.")
    @Nullable
    QueueKnowledge observe;

    @Option(
            names = "--load",
            paramLabel = "LOAD",
            split = ",",
            description =
                    "Stretch the arrival times to this load, such as 0.8. In compare, a list such as 0.5,0.7,0.9 is swept.")
    List<Double> loads = new ArrayList<>();

    /** Takes out a list of loads, which the caller is to sweep. It is empty if there is one load, or none. */
    List<Double> takeSweep() {
        List<Double> sweep = loads.size() > 1 ? List.copyOf(loads) : List.of();
        loads.removeAll(sweep);
        return sweep;
    }

    @Nullable
    Double load() {
        if (loads.size() > 1) {
            throw new InvalidInputException(
                    "load", "has several numbers, which only compare takes", "Give one, such as 0.8");
        }
        return loads.isEmpty() ? null : loads.get(0);
    }

    /** The jobs of these files, on the servers of these options or else on those that the log shows. */
    Scenario scenario(Terminal terminal, Supplier<ParsedTrace> reading, long seed) {
        Double load = load();
        if (file != null || servers != null || discipline != null) {
            SystemDefinition system = system(terminal);
            return Scenario.ofFile(reading.get(), system, file != null, load, seed);
        }
        Integer known = workers == null ? null : Require.between("workers", workers.intValue(), 1, Limits.WORKERS);
        ParsedTrace log = reading.get();
        LoggedFarm farm = terminal.withProgressIfSlow(
                "Working out the servers", context -> LoggedFarm.of(log, known, context.progress()));
        return Scenario.ofLog(log, farm, requireNonNullElse(observe, QueueKnowledge.SIZES), load, seed);
    }

    /** The system in the file or, without one, that of these options. */
    SystemDefinition system(Terminal terminal) {
        if (file == null) {
            return SystemDefinition.of(
                    requireNonNullElse(
                            observe, discipline == Discipline.PS ? QueueKnowledge.COUNTS : QueueKnowledge.SIZES),
                    servers(terminal));
        }
        if (servers != null || workers != null || discipline != null || observe != null) {
            throw new InvalidInputException(
                    "system", "has its own servers", "Leave out --servers, --workers, --discipline and --observe");
        }
        return terminal.readSystem(file).requireServers();
    }

    private List<Server> servers(Terminal terminal) {
        if (servers == null) {
            throw new InvalidInputException(
                    "servers", "is missing", "Give the number of servers, such as 4, or their speeds, such as 4,2,1,1");
        }
        List<String> entries = List.of(
                servers.strip().replaceAll("^\\[([^:]*)]$", "$1").strip().split("\\s*[,;\\s]\\s*"));
        boolean addressed = entries.stream().allMatch(entry -> entry.contains(":"));
        List<Double> speeds =
                entries.stream().map(entry -> addressed ? 1.0 : number(entry)).toList();
        if (speeds.stream().allMatch(FarmFlags::looksLikePort)) {
            terminal.err()
                    .println("Warning: --servers " + MessageText.printable(servers) + " is taken as "
                            + (speeds.size() == 1
                                    ? "a number of servers, but looks like a port"
                                    : "speeds, but these look like ports")
                            + ". For addresses, write 127.0.0.1:" + entries.get(0) + " and so on.");
        }
        if (speeds.size() == 1) {
            double count = speeds.get(0);
            if (count != Math.rint(count) || count < 1 || count > Limits.SERVERS) {
                throw new InvalidInputException(
                        "servers",
                        MessageText.quote(servers) + " is not a number of servers",
                        "Give a whole number from 1 to " + Limits.SERVERS + ", or several speeds");
            }
            speeds = Collections.nCopies((int) count, 1.0);
        }
        List<Server> farm = new ArrayList<>();
        for (double speed : Require.entries("servers", speeds, Limits.SERVERS)) {
            farm.add(new Server(
                    "s" + (farm.size() + 1),
                    Require.positive("servers", speed),
                    requireNonNullElse(workers, 1),
                    Fee.NONE,
                    0,
                    requireNonNullElse(discipline, Discipline.FCFS),
                    addressed ? entries.get(farm.size()) : null,
                    null,
                    null,
                    null));
        }
        return farm;
    }

    /** Nobody gives speeds in thousands, or has that many servers. */
    private static boolean looksLikePort(double number) {
        return number == Math.rint(number) && number > Limits.SERVERS && number < 1 << 16;
    }

    private static double number(String text) {
        if (!text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
            throw new InvalidInputException(
                    "servers",
                    MessageText.quote(text) + " is not a number",
                    "Give the number of servers, such as 4, or their speeds, such as 4,2,1,1");
        }
        return Double.parseDouble(text);
    }
}
