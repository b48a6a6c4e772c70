package io.usher.trace.format;

import io.usher.trace.cell.TimeUnits;
import org.jspecify.annotations.Nullable;

/**
 * Splits the end of an access log's line into fields. A field is a word or a quoted text, with or without a key as in
 * rt=0.123. A list such as "0.1, 0.2" is one field, and so is a number with its unit, such as "50 ms".
 */
final class TrailingFields {
    private final String line;
    private int at;
    private @Nullable String key;
    private String value = "";

    TrailingFields(String line, int from) {
        this.line = line;
        at = from;
    }

    @Nullable
    String key() {
        return key;
    }

    String value() {
        return value;
    }

    /** Moves to the next field, and tells whether there is one. */
    boolean next() {
        while (at < line.length() && line.charAt(at) <= ' ') {
            at++;
        }
        if (at >= line.length()) {
            return false;
        }
        int mark = keyEnd();
        key = mark < 0 ? null : line.substring(at, mark);
        int start = mark < 0 ? at : mark + 1;
        int closing = line.charAt(start) == '"' ? line.indexOf('"', start + 1) : -1;
        at = closing < 0 ? valueEnd(start) : closing + 1;
        value = closing < 0 ? line.substring(start, at) : line.substring(start + 1, closing);
        return true;
    }

    /** The place of the = or : after a key, or -1. The colon of an address or a URL ends no key. */
    private int keyEnd() {
        int end = at;
        while (end < line.length() && (Character.isLetterOrDigit(line.charAt(end)) || line.charAt(end) == '_')) {
            end++;
        }
        if (!Character.isLetter(line.charAt(at)) || end + 1 >= line.length() || line.charAt(end + 1) <= ' ') {
            return -1;
        }
        return line.charAt(end) == '=' || (line.charAt(end) == ':' && line.charAt(end + 1) != '/' && !isPort(end + 1))
                ? end
                : -1;
    }

    private boolean isPort(int start) {
        int end = start;
        while (end < line.length() && Character.isDigit(line.charAt(end))) {
            end++;
        }
        return end - start >= 2
                && end - start <= 5
                && (end == line.length() || !(line.charAt(end) == '.' || Character.isLetter(line.charAt(end))));
    }

    private int valueEnd(int start) {
        int end = wordEnd(start);
        while (line.charAt(end - 1) == ',' && wordEnd(end + 1) > end + 1) {
            end = wordEnd(end + 1);
        }
        boolean unitFollows = Character.isDigit(line.charAt(end - 1))
                && end + 1 < line.length()
                && Character.isLetter(line.charAt(end + 1))
                && TimeUnits.of(line.substring(end + 1, wordEnd(end + 1))).isPresent();
        return unitFollows ? wordEnd(end + 1) : end;
    }

    private int wordEnd(int start) {
        int end = start;
        while (end < line.length() && line.charAt(end) > ' ') {
            end++;
        }
        return end;
    }
}
