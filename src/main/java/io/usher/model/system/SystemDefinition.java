package io.usher.model.system;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.cost.CostModel;
import io.usher.model.cost.DelayMeasure;
import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.distribution.InverseSize;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.server.ServerIndex;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.traffic.JobClass;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A farm of servers, its traffic, its costs and the policy that dispatches to it. */
@Schema(description = "A farm of servers, its traffic, its costs and its policy. Times are in one unit of your choice.")
public record SystemDefinition(
        @JsonInclude(value = JsonInclude.Include.CUSTOM, valueFilter = UnstatedArrivals.class)
        ArrivalProcess arrivals,

        @Nullable Distribution jobSize,

        @Schema(description = "Whether each server draws its own size for a job.", defaultValue = "same")
        Correlation sizePerServer,

        @Schema(description = "What is known of the queues.", defaultValue = "sizes")
        QueueKnowledge observe,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<JobClass> classes,

        @ArraySchema(arraySchema = @Schema(description = "They may be left out only with discover."))
        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<Server> servers,

        CostModel cost,
        PolicyDefinition policy,

        @Schema(
                description =
                        "Estimates the rate, the sizes and the speeds from tracked jobs. Makes arrivals and jobSize optional.",
                defaultValue = "false")
        boolean learn,

        @Nullable HoldSettings hold,
        @Nullable DiscoverySettings discover,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Route> routes) {

    /** What stands in for the traffic of a system that has yet to learn it. */
    static final ArrivalProcess UNKNOWN_ARRIVALS = new ArrivalProcess.Poisson(Limits.SMALLEST);

    private static final Distribution UNKNOWN_SIZE = new Deterministic(1);

    public SystemDefinition {
        servers =
                servers.isEmpty() && discover != null ? List.of() : Require.entries("servers", servers, Limits.SERVERS);
        Require.distinct("servers", "id", servers.stream().map(Server::id).toList());
        classes = classes.isEmpty() ? List.of() : Require.entries("classes", classes, Limits.CLASSES);
        routes = routes.isEmpty() ? List.of() : Require.entries("routes", routes, Limits.ROUTES);
        Require.distinct("routes", "prefix", routes.stream().map(Route::prefix).toList());
        QueueKnowledgeValidator.check(observe, arrivals, cost, servers);
        if (observe == QueueKnowledge.COUNTS) {
            QueueKnowledgeValidator.checkSizeless(sizePerServer, classes, cost, policy);
        }
        SystemValidator.checkClasses(classes, servers);
        if (learn) {
            SystemValidator.checkLearnable(arrivals, sizePerServer);
        }
        SystemValidator.checkSizes(
                jobSize == null && learn ? UNKNOWN_SIZE : jobSize, cost.holdingCost(), classes, servers);
    }

    @JsonCreator
    @SuppressWarnings("ReferenceEquality") // The stand-in for false is known by its identity.
    static SystemDefinition withDefaults(
            @JsonProperty("arrivals") @Nullable ArrivalProcess arrivals,
            @JsonProperty("jobSize") @Nullable Distribution jobSize,
            @JsonProperty("sizePerServer") @Nullable Correlation sizePerServer,
            @JsonProperty("observe") @Nullable QueueKnowledge observe,
            @JsonProperty("classes") @Nullable List<JobClass> classes,
            @JsonProperty("servers") @Nullable List<Server> servers,
            @JsonProperty("cost") @Nullable CostModel cost,
            @JsonProperty("policy") @Nullable PolicyDefinition policy,
            @JsonProperty("learn") @Nullable Boolean learn,
            @JsonProperty("hold") @Nullable HoldSettings hold,
            @JsonProperty("discover") @Nullable DiscoverySettings discover,
            @JsonProperty("routes") @Nullable List<Route> routes) {
        boolean learns = requireNonNullElse(learn, false);
        if (arrivals == null && !learns) {
            throw new InvalidInputException(
                    "arrivals", "is missing", "Add it, such as {type: poisson, rate: 1}, or add learn: true");
        }
        return new SystemDefinition(
                requireNonNullElse(arrivals, UNKNOWN_ARRIVALS),
                jobSize,
                requireNonNullElse(sizePerServer, Correlation.SAME),
                requireNonNullElse(observe, QueueKnowledge.SIZES),
                requireNonNullElse(classes, List.of()),
                servers == null && discover != null ? List.of() : Require.present("servers", servers),
                requireNonNullElse(cost, CostModel.DEFAULT),
                requireNonNullElse(policy, new PolicyDefinition.Auto(null, null)),
                learns,
                hold == HoldSettings.OFF ? null : hold,
                discover,
                requireNonNullElse(routes, List.of()));
    }

    /** These servers with the defaults for all else, and traffic that is there to be replaced. */
    public static SystemDefinition of(QueueKnowledge observe, List<Server> servers) {
        return withDefaults(
                new ArrivalProcess.Poisson(1),
                new Deterministic(1),
                null,
                observe,
                null,
                servers,
                null,
                null,
                null,
                null,
                null,
                null);
    }

    public SystemDefinition withArrivals(ArrivalProcess other) {
        return new SystemDefinition(
                other, jobSize, sizePerServer, observe, classes, servers, cost, policy, learn, hold, discover, routes);
    }

    /** The same servers, costs and policy under other traffic. */
    public SystemDefinition withTraffic(ArrivalProcess otherArrivals, Distribution otherSize) {
        return new SystemDefinition(
                otherArrivals,
                otherSize,
                sizePerServer,
                observe,
                classes,
                servers,
                cost,
                policy,
                learn,
                hold,
                discover,
                routes);
    }

    public SystemDefinition withPolicy(PolicyDefinition other) {
        return new SystemDefinition(
                arrivals,
                jobSize,
                sizePerServer,
                observe,
                classes,
                servers,
                cost,
                other,
                learn,
                hold,
                discover,
                routes);
    }

    public SystemDefinition withHold(@Nullable HoldSettings other) {
        return new SystemDefinition(
                arrivals,
                jobSize,
                sizePerServer,
                observe,
                classes,
                servers,
                cost,
                policy,
                learn,
                other,
                discover,
                routes);
    }

    /** The same servers, costs and policy, with learn on and nothing said of the traffic. */
    public SystemDefinition withTrafficToLearn() {
        return new SystemDefinition(
                UNKNOWN_ARRIVALS,
                null,
                Correlation.SAME,
                observe,
                classes,
                servers,
                cost,
                policy,
                true,
                hold,
                discover,
                routes);
    }

    /** The same traffic on some of the servers. */
    public SystemDefinition only(List<Server> some) {
        Set<String> ids = some.stream().map(Server::id).collect(Collectors.toSet());
        return new SystemDefinition(
                arrivals,
                jobSize,
                sizePerServer,
                observe,
                classes.stream().map(kind -> kind.on(ids)).toList(),
                some,
                cost,
                policy,
                learn,
                hold,
                discover,
                routes);
    }

    /** The system on the servers at these addresses. One that it lists keeps its speed, workers and fees. */
    public SystemDefinition at(List<String> addresses) {
        int workers = discover == null ? 1 : discover.workers();
        Map<String, Server> listed = new HashMap<>();
        servers.forEach(server -> listed.put(requireNonNullElse(server.address(), server.id()), server));
        return only(addresses.stream()
                .map(address -> listed.getOrDefault(address, Server.of(address).withCapacity(1, workers))
                        .withAddress(address))
                .toList());
    }

    /** For whatever cannot wait for servers to be discovered. */
    public SystemDefinition requireServers() {
        if (servers.isEmpty()) {
            throw new InvalidInputException(
                    "servers", "is missing, and only a running service discovers them", "List some");
        }
        return this;
    }

    /** False for a system that leaves its arrivals or its sizes to be learned. */
    @SuppressWarnings("ReferenceEquality") // The stand-in is known by its identity.
    public boolean statesTraffic() {
        return arrivals != UNKNOWN_ARRIVALS && sources().stream().allMatch(source -> source.size() != UNKNOWN_SIZE);
    }

    /** The seconds for which clients wait. It is infinite if no job may be refused. */
    public double patience() {
        return hold == null || hold.patience() == null ? Double.POSITIVE_INFINITY : hold.patience();
    }

    /** Jobs per unit of time at the dispatcher. */
    public double arrivalRate() {
        return arrivals.jobRate(servers.size());
    }

    /** The jobs that come to the dispatcher, by class. */
    public List<ResolvedJobClass> sources() {
        if (classes.isEmpty()) {
            return List.of(unclassed(arrivalRate(), null));
        }
        double shares = classes.stream().mapToDouble(JobClass::share).sum();
        return classes.stream()
                .map(kind -> new ResolvedJobClass(
                        kind.name(),
                        arrivalRate() * kind.share() / shares,
                        sizeOr(kind.jobSize()),
                        requireNonNullElse(kind.holdingCost(), cost.holdingCost()),
                        kind.priority(),
                        kind.speeds()))
                .toList();
    }

    /** The mean work in a job at the dispatcher. */
    public double meanSize() {
        return sources().stream().mapToDouble(ResolvedJobClass::work).sum() / arrivalRate();
    }

    /** The time for which a mean job occupies a server of the mean capacity. */
    public double meanServiceTime() {
        return meanSize() * servers.size() / capacity();
    }

    /** The jobs that go straight to a server. */
    public Optional<ResolvedJobClass> dedicatedAt(int server) {
        return Optional.ofNullable(server(server).dedicated())
                .filter(dedicated -> dedicated.rate() > 0)
                .map(dedicated -> unclassed(dedicated.rate(), dedicated.jobSize()));
    }

    private ResolvedJobClass unclassed(double rate, @Nullable Distribution size) {
        return new ResolvedJobClass("", rate, sizeOr(size), cost.holdingCost(), 0, Map.of());
    }

    private Distribution sizeOr(@Nullable Distribution own) {
        return requireNonNullElse(own, requireNonNullElse(jobSize, UNKNOWN_SIZE));
    }

    /** Whether the work in a job depends on the server that gets it. */
    public boolean workVariesByServer() {
        return sizePerServer == Correlation.INDEPENDENT
                || classes.stream().anyMatch(kind -> !kind.speeds().isEmpty());
    }

    /** Whether any job's holding cost is the inverse of its size. */
    public boolean countsSlowdown() {
        return sources().stream().anyMatch(source -> source.holdingCost() instanceof InverseSize);
    }

    /** Equal for two servers exactly if any job would fare the same on both. */
    public Object equivalenceKey(int index) {
        Server server = server(index);
        return List.of(
                server.anonymous(),
                classes.stream()
                        .map(kind -> kind.speeds().getOrDefault(server.id(), server.speed()))
                        .toList());
    }

    public double capacity() {
        return servers.stream().mapToDouble(Server::capacity).sum();
    }

    public boolean allFcfs() {
        return servers.stream().allMatch(server -> server.discipline() == Discipline.FCFS);
    }

    /** Whether there is a choice of servers, and their backlogs tell all that matters for it: FCFS with known sizes. */
    public boolean decidesOnBacklogs() {
        return observe == QueueKnowledge.SIZES && allFcfs() && servers.size() > 1;
    }

    /** Whether the cost is delay and nothing else, weighted alike for every job. */
    public boolean costsOnlyDelay() {
        return cost.delay() != DelayMeasure.NONE
                && cost.deadline() == null
                && cost.crowding() == null
                && sources().stream()
                                .map(ResolvedJobClass::holdingCost)
                                .distinct()
                                .count()
                        == 1
                && sources().get(0).holdingCost() instanceof Deterministic
                && servers.stream()
                        .allMatch(server -> server.fee().mean() == 0
                                && server.feePerTime() == 0
                                && server.admissionCosts() == null);
    }

    public boolean identicalServers() {
        return IntStream.range(0, servers.size())
                        .mapToObj(this::equivalenceKey)
                        .distinct()
                        .count()
                == 1;
    }

    public boolean equalCapacities() {
        return servers.stream().mapToDouble(Server::capacity).distinct().count() == 1;
    }

    /** Roughly the memory that it holds. */
    public long bytes() {
        return 200L * servers.size()
                + sources().stream()
                        .mapToLong(source -> source.size() instanceof FiniteDistribution law
                                ? 32L * law.pointMasses().size()
                                : 200)
                        .sum();
    }

    public Server server(int index) {
        return servers.get(index);
    }

    public ServerIndex index() {
        return new ServerIndex(servers);
    }
}
