package io.usher.catalog;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.regex.Pattern;

/** A system's name is also a file name, a path segment and a metric label, so it keeps to what is safe in each. */
public final class SystemName {
    private static final Pattern VALID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");

    private SystemName() {}

    public static boolean valid(String name) {
        return VALID.matcher(name).matches();
    }

    public static void require(String name) {
        if (!valid(name)) {
            throw new InvalidInputException(
                    "name",
                    MessageText.quote(name) + " is not a usable system name",
                    "Use up to 64 letters, digits, dots, hyphens and underscores, starting with a letter or digit");
        }
    }
}
