package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

public final class NumberAssertions {
    private NumberAssertions() {}

    /** Within a relative tolerance, on both sides. NaN fails. */
    public static void assertClose(double actual, double expected, double relative) {
        assertClose(actual, expected, relative, 0);
    }

    public static void assertClose(double actual, double expected, double relative, double absolute) {
        assertThat(actual).isCloseTo(expected, within(Math.max(absolute, relative * Math.abs(expected))));
    }
}
