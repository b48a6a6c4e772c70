package io.usher.trace.line;

import java.util.regex.Pattern;

/** Follows the braces of a JSON text, to tell where each outermost object ends. */
final class JsonNesting {
    /** An array of objects, or an object that is spread over lines, after any comments. */
    private static final Pattern START =
            Pattern.compile("\\uFEFF?\\s*(?:(?://|#|```)[^{\\n]*+\\s*+){0,9}(\\[\\s*\\{|\\{ *[\\r\\n])");

    private int depth;
    private boolean inString;
    private boolean escaped;

    /** Whether a file that starts like this has records that do not follow its lines. */
    static boolean isNeededFor(String start) {
        return START.matcher(start).lookingAt();
    }

    boolean inRecord() {
        return depth > 0;
    }

    /** Takes the next character, and tells whether it belongs to a record. */
    boolean take(char next) {
        boolean within = depth > 0 || next == '{';
        if (inString) {
            // A line break ends a string that was left open, so that it spoils one record alone.
            inString = (escaped || next != '"') && next != '\n';
            escaped = !escaped && next == '\\';
        } else if (within) {
            inString = next == '"';
            depth += next == '{' ? 1 : next == '}' ? -1 : 0;
        }
        return within;
    }
}
