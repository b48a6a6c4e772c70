package io.usher.model.text;

/** A field in which nginx has an entry for each server that it tried, as in "a, b" or "a : b". */
public final class AttemptList {
    private AttemptList() {}

    /** The entry of the server that answered. */
    public static String last(String field) {
        return field.substring(Math.max(field.lastIndexOf(", "), field.lastIndexOf(": ")) + 1)
                .strip();
    }
}
