package io.usher.live.job;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.system.Route;
import io.usher.model.validation.Require;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A job to place and to keep track of. */
@Schema(description = "A job to place and to keep track of. Every field is optional. Times are in seconds.")
public record TrackedJob(
        @Schema(description = "Names the job in its completion. By default Usher makes one up.") @Nullable
        String id,

        @Schema(description = "If it is neither completed nor renewed in this time, it is forgotten.") @Nullable
        Double lease,

        @Schema(description = "Its time on a server of speed 1. With learn, any hint: bytes, tokens.") @Nullable
        Double size,

        @Schema(description = "By server id: its time on that server.") @Nullable
        Map<String, Double> serviceTimes,

        @Nullable Double holdingCost,

        @Schema(description = "By server id: its holding cost on that server, in place of holdingCost.") @Nullable
        Map<String, Double> holdingCosts,

        @Schema(description = "By server id: its fee on that server, in place of the server's fee.") @Nullable
        Map<String, Double> fees,

        @Schema(description = "One of the system's classes. With learn, any name, such as a route.")
        @JsonProperty("class")
        @Nullable
        String jobClass,

        @Schema(description = "Lower goes first. By default that of its route or class, or 0.") @Nullable
        Double priority,

        @Schema(description = "Its own patience, on a system that has one. With counts, its own cost.deadline.limit.")
        @Nullable
        Double deadline,

        @Schema(description = "Whose job it is, such as an address or a key. Only a hash of it is kept.") @Nullable
        String client,

        @ArraySchema(arraySchema = @Schema(description = "Ids of the servers that may take it. By default, all."))
        @Nullable
        List<String> eligible,

        @Schema(
                description = "On a system that holds: whether the reply may wait until a worker is free.",
                defaultValue = "false")
        @JsonProperty("wait")
        @Nullable
        Boolean canWait) {
    /** A job keeps its class while it is in flight, and no name or route is told apart past this many characters. */
    private static final int LONGEST_CLASS = 200;

    public TrackedJob {
        if (id != null) {
            Require.name("id", id);
        }
        jobClass = StringUtils.left(jobClass, LONGEST_CLASS);
        Require.optional("lease", lease, Require::positive);
        Require.optional("size", size, Require::nonNegative);
        Require.optional("deadline", deadline, Require::nonNegative);
    }

    public static TrackedJob of(@Nullable String id, @Nullable Double size, @Nullable String jobClass) {
        return new TrackedJob(id, null, size, null, null, null, null, jobClass, null, null, null, null, null);
    }

    /** The class of a web request. Its method counts, since a read and a write of one path often differ in size. */
    public static String route(@Nullable String method, String target) {
        String path = Route.withoutOrigin(target);
        return method != null && path.startsWith("/") ? method + " " + path : path;
    }

    /** Whether its class has lost some of its path, for being too long. */
    public boolean pathIsCut() {
        return jobClass != null && jobClass.length() == LONGEST_CLASS && !jobClass.contains("?");
    }

    /** This job under other names, with this deadline. */
    public TrackedJob as(
            @Nullable String assignedId, @Nullable String route, @Nullable String pseudonym, @Nullable Double limit) {
        return new TrackedJob(
                assignedId,
                lease,
                size,
                serviceTimes,
                holdingCost,
                holdingCosts,
                fees,
                route,
                priority,
                limit,
                pseudonym,
                eligible,
                null);
    }

    /** This job on the terms of its route. What it says of itself counts first. */
    public TrackedJob under(Route route) {
        return new TrackedJob(
                id,
                lease,
                size,
                serviceTimes,
                holdingCost != null ? holdingCost : route.holdingCost(),
                holdingCosts,
                fees,
                jobClass,
                priority != null ? priority : route.priority(),
                deadline,
                client,
                eligible,
                canWait);
    }

    /** This job without what it says of servers that have left. If all that may take it have, it still names them. */
    public TrackedJob among(Predicate<String> listed) {
        return namesNoServer()
                ? this
                : keeping(
                        listed,
                        eligible == null || eligible.stream().noneMatch(listed)
                                ? eligible
                                : eligible.stream().filter(listed).toList());
    }

    /** This job once it has a server. What it says of the others is left out, since that grows with the farm. */
    public TrackedJob on(String server) {
        return namesNoServer() ? this : keeping(server::equals, null);
    }

    private boolean namesNoServer() {
        return serviceTimes == null && holdingCosts == null && fees == null && eligible == null;
    }

    private TrackedJob keeping(Predicate<String> kept, @Nullable List<String> allowed) {
        return new TrackedJob(
                id,
                lease,
                size,
                only(kept, serviceTimes),
                holdingCost,
                only(kept, holdingCosts),
                only(kept, fees),
                jobClass,
                priority,
                deadline,
                client,
                allowed,
                null);
    }

    private static @Nullable Map<String, Double> only(Predicate<String> kept, @Nullable Map<String, Double> byServer) {
        return byServer == null || byServer.keySet().stream().noneMatch(kept)
                ? null
                : byServer.entrySet().stream()
                        .filter(entry -> kept.test(entry.getKey()))
                        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}
