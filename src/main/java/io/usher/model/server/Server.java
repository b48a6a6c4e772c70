package io.usher.model.server;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One server and its queue. */
@Schema(description = "One server and its queue.")
public record Server(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) String id,

        @Schema(description = "Work that one worker does per unit of time.", defaultValue = "1")
        double speed,

        @Schema(description = "Jobs that it can work on at once.", defaultValue = "1")
        int workers,

        Fee fee,

        @Schema(description = "Paid per unit of a job's service time.", defaultValue = "0")
        double feePerTime,

        @Schema(description = "The order of service.", defaultValue = "fcfs")
        Discipline discipline,

        @Schema(description = "Where the server listens. Decisions repeat it.") @Nullable
        String address,

        @Nullable DedicatedTraffic dedicated,

        @ArraySchema(
                arraySchema =
                        @Schema(description = "With counts: a cost by the number of jobs found. The last repeats."))
        @Nullable
        List<Double> admissionCosts,

        @Schema(
                description =
                        "With hold: the most jobs in flight here. By default its workers or, with learn, none until those are learned.")
        @Nullable
        Integer limit) {
    public Server {
        if (limit != null) {
            Require.between("limit", limit.intValue(), 1, Limits.JOBS_IN_FLIGHT);
        }
        if (admissionCosts != null) {
            admissionCosts = Require.entries("admissionCosts", admissionCosts, Limits.LISTED_VALUES);
            for (int i = 0; i < admissionCosts.size(); i++) {
                Require.finite("admissionCosts[" + i + "]", admissionCosts.get(i));
            }
        }
        Require.name("id", id);
        Require.positive("speed", speed);
        Require.between("workers", workers, 1, Limits.WORKERS);
        Require.finite("fee", fee.mean());
        Require.finite("feePerTime", feePerTime);
        if (address != null) {
            Require.name("address", address);
        }
    }

    @JsonCreator
    static Server withDefaults(
            @JsonProperty("id") @Nullable String id,
            @JsonProperty("speed") @Nullable Double speed,
            @JsonProperty("workers") @Nullable Integer workers,
            @JsonProperty("fee") @Nullable Fee fee,
            @JsonProperty("feePerTime") @Nullable Double feePerTime,
            @JsonProperty("discipline") @Nullable Discipline discipline,
            @JsonProperty("address") @Nullable String address,
            @JsonProperty("dedicated") @Nullable DedicatedTraffic dedicated,
            @JsonProperty("admissionCosts") @Nullable List<Double> admissionCosts,
            @JsonProperty("limit") @Nullable Integer limit) {
        return new Server(
                Require.present("id", id),
                requireNonNullElse(speed, 1.0),
                requireNonNullElse(workers, 1),
                requireNonNullElse(fee, Fee.NONE),
                requireNonNullElse(feePerTime, 0.0),
                requireNonNullElse(discipline, Discipline.FCFS),
                address,
                dedicated,
                admissionCosts,
                limit);
    }

    /** Work done per unit of time when fully busy. */
    public double capacity() {
        return speed * workers;
    }

    /** What a job that names no fee pays on average. */
    public double feeFor(double serviceTime) {
        return feeFor(Double.NaN, serviceTime);
    }

    /** @param own the job's own fee here, which takes the place of the server's; NaN if it has none */
    public double feeFor(double own, double serviceTime) {
        return (Double.isNaN(own) ? fee.mean() : own) + feePerTime * serviceTime;
    }

    public Server withCapacity(double otherSpeed, int otherWorkers) {
        return new Server(
                id, otherSpeed, otherWorkers, fee, feePerTime, discipline, address, dedicated, admissionCosts, limit);
    }

    /** This server with its workers as cores that all its jobs share. */
    public Server sharing() {
        return new Server(
                id, speed, workers, fee, feePerTime, Discipline.PS, address, dedicated, admissionCosts, limit);
    }

    public Server withAddress(String other) {
        return new Server(id, speed, workers, fee, feePerTime, discipline, other, dedicated, admissionCosts, limit);
    }

    /** This server without its id and address, so that identical servers are equal. */
    public Server anonymous() {
        return new Server("-", speed, workers, fee, feePerTime, discipline, null, dedicated, admissionCosts, null);
    }

    public Server withoutDedicatedTraffic() {
        return new Server(id, speed, workers, fee, feePerTime, discipline, address, null, admissionCosts, limit);
    }

    /** A server with this id, and the defaults for all else. */
    public static Server of(String id) {
        return at(id, null);
    }

    /** A server with this id and address, and the defaults for all else. */
    public static Server at(String id, @Nullable String address) {
        return withDefaults(id, null, null, null, null, null, address, null, null, null);
    }

    /** A warning if two servers have one address. That is legal, but most likely a slip. */
    public static Optional<String> addressWarning(List<Server> servers) {
        Map<String, Server> first = new HashMap<>();
        for (Server server : servers) {
            Server twin = server.address() == null ? null : first.putIfAbsent(server.address(), server);
            if (twin != null) {
                return Optional.of(
                        "The servers " + MessageText.quote(twin.id()) + " and " + MessageText.quote(server.id())
                                + " have the same address, so a proxy cannot tell them apart. Keep one, and raise its workers.");
            }
        }
        return Optional.empty();
    }
}
