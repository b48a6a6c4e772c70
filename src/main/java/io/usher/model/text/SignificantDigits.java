package io.usher.model.text;

import java.math.BigDecimal;
import java.math.MathContext;

/** Rounds and prints numbers to the few digits that people read. */
public final class SignificantDigits {
    private SignificantDigits() {}

    /** At most six significant digits, with no trailing zeros. */
    public static String format(double value) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "a value that is not a number" : "an infinite value";
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
        double size = Math.abs(value);
        return size >= 1e-6 && size < 1e10
                ? rounded.toPlainString()
                : rounded.toString().replace("E+", "e").replace('E', 'e');
    }

    /** To six significant digits, for a figure that people will read. */
    public static double round(double value) {
        return Double.isFinite(value) ? round(value, 6) : value;
    }

    /** A finite value, to this many significant digits. */
    public static double round(double value, int digits) {
        return new BigDecimal(value, new MathContext(digits)).doubleValue();
    }
}
