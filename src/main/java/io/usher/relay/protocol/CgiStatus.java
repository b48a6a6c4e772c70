package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the status in the head of a FastCGI or uwsgi reply, however its bytes are split. */
final class CgiStatus {
    private static final Pattern STATUS = Pattern.compile("(?i)(?:HTTP/\\S+ |Status:)\\s*([1-9]\\d\\d)");

    /** A line's status stands within this many characters. */
    private static final int LINE_START = 32;

    private final StringBuilder line = new StringBuilder(LINE_START);
    private boolean found;

    boolean found() {
        return found;
    }

    /** Adds the status to the parts, if these bytes of the reply show it. A head that names none stands for 200. */
    void lookIn(ByteBuf bytes, int from, int length, Queue<Part> parts) {
        for (int at = from; !found && at < from + length; at++) {
            char next = (char) bytes.getUnsignedByte(at);
            if (next == '\n') {
                Matcher status = STATUS.matcher(line);
                if (status.lookingAt() || line.isEmpty()) {
                    found = true;
                    parts.add(new Part.Status(line.isEmpty() ? 200 : Integer.parseInt(status.group(1))));
                }
                line.setLength(0);
            } else if (next != '\r' && line.length() < LINE_START) {
                line.append(next);
            }
        }
    }
}
