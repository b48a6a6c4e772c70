package io.usher.model;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Atomic;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.InverseSize;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A farm of servers, its traffic, its costs and the policy that dispatches to it. */
@Schema(description = "A farm of servers, its traffic, its costs and its policy. Times are in one unit of your choice.")
public record SystemDefinition(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) Arrivals arrivals,
        @Nullable Distribution jobSize,

        @Schema(description = "Whether each server draws its own size for a job.", defaultValue = "same")
        SizePerServer sizePerServer,

        @Schema(description = "What is known of the queues.", defaultValue = "sizes")
        Observe observe,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<JobClass> classes,
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) List<Server> servers,
        CostModel cost,
        PolicyDefinition policy) {

    public SystemDefinition {
        servers = Require.entries("servers", servers, Limits.SERVERS);
        Require.distinct("servers", "id", servers.stream().map(Server::id).toList());
        classes = classes.isEmpty() ? List.of() : Require.entries("classes", classes, Limits.CLASSES);
        ObserveRules.check(observe, arrivals, cost, servers);
        if (observe == Observe.COUNTS) {
            ObserveRules.checkSizeless(sizePerServer, classes, cost, policy);
        }
        SystemRules.checkClasses(classes, servers);
        SystemRules.checkSizes(jobSize, cost.holdingCost(), classes, servers);
    }

    @JsonCreator
    static SystemDefinition withDefaults(
            @JsonProperty("arrivals") @Nullable Arrivals arrivals,
            @JsonProperty("jobSize") @Nullable Distribution jobSize,
            @JsonProperty("sizePerServer") @Nullable SizePerServer sizePerServer,
            @JsonProperty("observe") @Nullable Observe observe,
            @JsonProperty("classes") @Nullable List<JobClass> classes,
            @JsonProperty("servers") @Nullable List<Server> servers,
            @JsonProperty("cost") @Nullable CostModel cost,
            @JsonProperty("policy") @Nullable PolicyDefinition policy) {
        return new SystemDefinition(
                Require.present("arrivals", arrivals),
                jobSize,
                requireNonNullElse(sizePerServer, SizePerServer.SAME),
                requireNonNullElse(observe, Observe.SIZES),
                requireNonNullElse(classes, List.of()),
                Require.present("servers", servers),
                requireNonNullElse(cost, CostModel.DEFAULT),
                requireNonNullElse(policy, new PolicyDefinition.Auto(null, null)));
    }

    /** These servers with the defaults for all else, and traffic that is there to be replaced. */
    public static SystemDefinition of(Observe observe, List<Server> servers) {
        return withDefaults(new Arrivals.Poisson(1), new Deterministic(1), null, observe, null, servers, null, null);
    }

    public SystemDefinition withArrivals(Arrivals other) {
        return new SystemDefinition(other, jobSize, sizePerServer, observe, classes, servers, cost, policy);
    }

    /** The same servers, costs and policy under other traffic. */
    public SystemDefinition withTraffic(Arrivals otherArrivals, Distribution otherSize) {
        return new SystemDefinition(otherArrivals, otherSize, sizePerServer, observe, classes, servers, cost, policy);
    }

    public SystemDefinition withPolicy(PolicyDefinition other) {
        return new SystemDefinition(arrivals, jobSize, sizePerServer, observe, classes, servers, cost, other);
    }

    /** Jobs per unit of time at the dispatcher. */
    public double arrivalRate() {
        return arrivals.jobRate(servers.size());
    }

    /** The jobs that come to the dispatcher, by class. */
    public List<JobSource> sources() {
        if (classes.isEmpty()) {
            return List.of(unclassed(arrivalRate(), null));
        }
        double shares = classes.stream().mapToDouble(JobClass::share).sum();
        return classes.stream()
                .map(kind -> new JobSource(
                        kind.name(),
                        arrivalRate() * kind.share() / shares,
                        requireNonNullElse(kind.jobSize(), jobSize),
                        requireNonNullElse(kind.holdingCost(), cost.holdingCost()),
                        kind.priority(),
                        kind.speeds()))
                .toList();
    }

    /** The mean work in a job at the dispatcher. */
    public double meanSize() {
        return sources().stream().mapToDouble(JobSource::work).sum() / arrivalRate();
    }

    /** The jobs that go straight to a server. */
    public Optional<JobSource> dedicatedAt(int server) {
        return Optional.ofNullable(server(server).dedicated())
                .filter(dedicated -> dedicated.rate() > 0)
                .map(dedicated -> unclassed(dedicated.rate(), dedicated.jobSize()));
    }

    private JobSource unclassed(double rate, @Nullable Distribution size) {
        return new JobSource("", rate, requireNonNullElse(size, jobSize), cost.holdingCost(), 0, Map.of());
    }

    /** Whether the work in a job depends on the server that gets it. */
    public boolean workVariesByServer() {
        return sizePerServer == SizePerServer.INDEPENDENT
                || classes.stream().anyMatch(kind -> !kind.speeds().isEmpty());
    }

    /** Whether any job's holding cost is the inverse of its size. */
    public boolean countsSlowdown() {
        return sources().stream().anyMatch(source -> source.holdingCost() instanceof InverseSize);
    }

    /** Equal for two servers exactly if any job would fare the same on both. */
    public Object likeness(int index) {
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

    public boolean equalCapacities() {
        return servers.stream().mapToDouble(Server::capacity).distinct().count() == 1;
    }

    /** Roughly the memory that it holds. */
    public long bytes() {
        return 200L * servers.size()
                + sources().stream()
                        .mapToLong(source -> source.size() instanceof Atomic law
                                ? 32L * law.atoms().size()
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
