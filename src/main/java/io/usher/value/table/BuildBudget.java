package io.usher.value.table;

import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.util.function.Supplier;

/** The arithmetic steps and the memory that one build may still use. A build that goes past either is refused. */
final class BuildBudget {
    private double stepsLeft;
    private long bytesHeld;

    BuildBudget(double steps) {
        stepsLeft = steps;
    }

    double stepsLeft() {
        return stepsLeft;
    }

    void spend(double steps) {
        stepsLeft -= steps;
        if (stepsLeft < 0) {
            throw tooCostly("its tables take too long to compute");
        }
    }

    void requireRoom(long bytes) {
        if (bytesHeld + bytes > Limits.TABLE_BYTES) {
            throw tooCostly("its tables need over " + (Limits.TABLE_BYTES >> 20) + " MiB");
        }
    }

    void hold(long bytes) {
        requireRoom(bytes);
        bytesHeld += bytes;
    }

    /** Runs a part of the build on at most this many of the steps, and then gives back the memory that it held. */
    <T> T withinAllowance(double steps, Supplier<T> part) {
        double reserve = Math.max(0, stepsLeft - steps);
        long heldBefore = bytesHeld;
        stepsLeft -= reserve;
        try {
            return part.get();
        } finally {
            stepsLeft += reserve;
            bytesHeld = heldBefore;
        }
    }

    private static InvalidInputException tooCostly(String why) {
        return new InvalidInputException(
                "policy",
                "is past Usher's limits: " + why,
                "Use fewer distinct speeds, a shorter sequence or fewer samples, or fpi on a random basis");
    }
}
