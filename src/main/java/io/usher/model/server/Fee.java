package io.usher.model.server;

import io.usher.model.distribution.Distribution;
import org.jspecify.annotations.Nullable;

/**
 * What a job pays a server, unless it names a fee of its own. It is written as a number or as a distribution.
 *
 * @param law null for a fixed fee, which may be 0 or less
 */
public record Fee(double mean, @Nullable Distribution law) {
    public static final Fee NONE = fixed(0);

    public static Fee fixed(double amount) {
        return new Fee(amount, null);
    }

    public static Fee random(Distribution law) {
        return new Fee(law.mean(), law);
    }
}
