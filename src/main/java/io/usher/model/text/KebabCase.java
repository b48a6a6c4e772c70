package io.usher.model.text;

import java.util.Locale;

/** Spells Java names as documents, options and settings do: in lower case, with hyphens. */
public final class KebabCase {
    private KebabCase() {}

    /** A field's name as an option or a setting spells it: dateOrder is date-order. */
    public static String of(String field) {
        return field.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    }

    /** How an enum constant is spelled in a document. */
    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
