package io.usher.relay;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.model.text.KebabCase;
import io.usher.model.text.ThrottledWarning;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts what goes wrong in one relay, and logs each kind now and then. */
final class RelayProblems {
    private static final Logger LOG = LoggerFactory.getLogger(RelayProblems.class);

    private final String system;
    private final ThrottledWarning unable;
    private final Map<Cause, Counter> counters = new EnumMap<>(Cause.class);
    private final Map<Cause, ThrottledWarning> warnings = new EnumMap<>(Cause.class);

    enum Cause {
        BAD_REQUEST,
        TOO_MANY_CONNECTIONS,
        NO_SERVER,
        CONNECT,
        BAD_REPLY,
        TIMEOUT
    }

    RelayProblems(String system, MeterRegistry meters, LongSupplier clock) {
        this.system = system;
        unable = new ThrottledWarning(clock, this::warn);
        for (Cause cause : Cause.values()) {
            counters.put(
                    cause,
                    Counter.builder("usher.relay.errors")
                            .description("Requests and connections that a relay could not pass on")
                            .tags("system", system, "cause", KebabCase.of(cause))
                            .register(meters));
            warnings.put(cause, new ThrottledWarning(clock, this::warn));
        }
    }

    void warn(String sentence) {
        LOG.warn("Relay {}: {}", system, sentence);
    }

    void cannotServe(String why) {
        unable.warn("It cannot serve. " + why);
    }

    void note(Cause cause, String sentence) {
        requireNonNull(counters.get(cause)).increment();
        requireNonNull(warnings.get(cause)).warn(sentence);
    }
}
