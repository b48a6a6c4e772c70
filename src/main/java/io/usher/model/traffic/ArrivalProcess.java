package io.usher.model.traffic;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.Exponential;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;

/** When jobs arrive. */
@Schema(name = "Arrivals", description = "When jobs arrive.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface ArrivalProcess {
    /** The time from one arrival to the next. */
    Distribution gap();

    /** The jobs in one arrival, at the dispatcher of this many servers. */
    default int batch(int servers) {
        return 1;
    }

    /** Jobs per unit of time. */
    default double jobRate(int servers) {
        return batch(servers) / gap().mean();
    }

    /** The same kind of arrivals, with this many jobs per unit of time. */
    default ArrivalProcess atRate(double rate, int servers) {
        if (this instanceof Renewal) {
            throw new InvalidInputException(
                    "load", "cannot be set for renewal arrivals", "Change the system's arrivals instead");
        }
        return this instanceof Poisson
                ? new Poisson(rate)
                : this instanceof Periodic ? new Periodic(1 / rate) : new Booked(servers / rate);
    }

    @Schema(name = "PoissonArrivals", description = "At random, at a mean rate of jobs per unit of time.")
    @JsonTypeName("poisson")
    record Poisson(@JsonProperty(required = true) double rate) implements ArrivalProcess {
        public Poisson {
            Require.positive("rate", rate);
        }

        @Override
        public Distribution gap() {
            return new Exponential(Math.max(Limits.SMALLEST, Math.min(Limits.LARGEST, 1 / rate)));
        }

        @Override
        public double jobRate(int servers) {
            return rate;
        }
    }

    @Schema(name = "PeriodicArrivals", description = "With counts: one job in every interval.")
    @JsonTypeName("periodic")
    record Periodic(@JsonProperty(required = true) double interval) implements ArrivalProcess {
        public Periodic {
            Require.positive("interval", interval);
        }

        @Override
        public Distribution gap() {
            return new Deterministic(interval);
        }
    }

    @Schema(name = "RenewalArrivals", description = "With counts: independent gaps from one distribution.")
    @JsonTypeName("renewal")
    record Renewal(@JsonProperty(required = true) Distribution gap) implements ArrivalProcess {
        public Renewal {
            Require.present("gap", gap);
        }
    }

    @Schema(name = "BookedArrivals", description = "With counts: in every interval, one job booked for each server.")
    @JsonTypeName("booked")
    record Booked(@JsonProperty(required = true) double interval) implements ArrivalProcess {
        public Booked {
            Require.positive("interval", interval);
        }

        @Override
        public Distribution gap() {
            return new Deterministic(interval);
        }

        @Override
        public int batch(int servers) {
            return servers;
        }
    }
}
