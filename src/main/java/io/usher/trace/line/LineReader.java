package io.usher.trace.line;

import io.usher.document.TextDecoder;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The lines of a file in UTF-8 or UTF-16. In a JSON array, each record counts as a line. It can look ahead. */
public final class LineReader {
    private static final Pattern ARCHIVE = Pattern.compile(
            "(?s)(PK\\x03\\x04|\\xD0\\xCF\\x11\\xE0|BZh\\d|\\xFD7zXZ|\\x28\\xB5\\x2F\\xFD|PAR1|%PDF|.{257}ustar).*");
    private static final int SAMPLE_LINES = 500;

    private final Reader reader;
    private final @Nullable JsonNesting json;
    private final char[] buffer = new char[1 << 16];
    private final List<String> ahead = new ArrayList<>();
    private int position;
    private int filled;
    private boolean afterReturn;
    private int number;

    public LineReader(InputStream in) throws IOException {
        InputStream bytes = new BufferedInputStream(in);
        byte[] start = peek(bytes);

        if (ARCHIVE.matcher(new String(start, StandardCharsets.ISO_8859_1)).matches()) {
            throw new InvalidInputException(
                    "",
                    "this is an archive, a workbook or another binary file",
                    "Unpack it or save it as CSV; gzip is read as it is");
        }
        // Times and sizes are ASCII, so text in a legacy code page does no harm.
        Charset charset = TextDecoder.charset(start);
        reader = new InputStreamReader(bytes, charset);
        json = JsonNesting.isNeededFor(new String(start, charset)) ? new JsonNesting() : null;
    }

    private static byte[] peek(InputStream in) throws IOException {
        in.mark(512);
        byte[] start = in.readNBytes(512);
        in.reset();
        return start;
    }

    /** Null at the end. */
    @Nullable
    public String next() throws IOException {
        String line = ahead.isEmpty() ? read() : ahead.remove(0);
        number += line == null ? 0 : 1;
        return line;
    }

    /** Of the line that {@link #next} gave last, from 1. */
    public int number() {
        return number;
    }

    /** Moves to the first line with any text, and tells whether there is one. */
    public boolean skipBlanks() throws IOException {
        while (!peek(1).isEmpty() && ahead.get(0).isBlank()) {
            next();
        }
        return !ahead.isEmpty();
    }

    /** Enough of the lines to come to tell the format. */
    public List<String> sample() throws IOException {
        return peek(SAMPLE_LINES);
    }

    /** Up to this many of the lines to come; fewer if they are very long. */
    public List<String> peek(int count) throws IOException {
        long characters = ahead.stream().mapToLong(String::length).sum();
        while (ahead.size() < count && characters < 2L * Limits.TRACE_LINE) {
            String line = read();
            if (line == null) {
                break;
            }
            ahead.add(line);
            characters += line.length();
        }
        return List.copyOf(ahead.subList(0, Math.min(count, ahead.size())));
    }

    private @Nullable String read() throws IOException {
        String whole = json == null ? plainLine() : null;
        if (whole != null) {
            return whole;
        }
        StringBuilder line = new StringBuilder();
        while (position < filled || fill()) {
            char next = buffer[position++];
            boolean secondHalf = afterReturn && next == '\n';
            afterReturn = next == '\r';
            if (json != null) {
                if (!json.take(next)) {
                    continue;
                }
                if (!json.inRecord()) {
                    return line.append(next).toString();
                }
            } else if (next == '\r' || (next == '\n' && !secondHalf)) {
                return line.toString();
            }
            if (next != '\n' && next != '\r' && next != '\uFEFF' && next != '\u200B' && next != 0 && next != 0x1A) {
                line.append(next < 0x80 ? next : plain(next));
            }
            if (line.length() > Limits.TRACE_LINE) {
                throw new InvalidInputException(
                                "", "a line has over " + Limits.TRACE_LINE + " characters", "Give one job per line")
                        .atLine(number + ahead.size() + 1);
            }
        }
        return line.isEmpty() ? null : line.toString();
    }

    /** The next line, if it is all in the buffer and needs no cleaning, as most lines are. */
    private @Nullable String plainLine() {
        int start = afterReturn && position < filled && buffer[position] == '\n' ? position + 1 : position;
        int end = start;
        while (end < filled && ((buffer[end] >= ' ' && buffer[end] < 0x80) || buffer[end] == '\t')) {
            end++;
        }
        if (end >= filled || (buffer[end] != '\n' && buffer[end] != '\r')) {
            return null;
        }
        afterReturn = buffer[end] == '\r';
        position = end + 1;
        return new String(buffer, start, end - start);
    }

    /** No-break spaces and full-width digits as their ASCII twins. */
    private static char plain(char wide) {
        return Character.isSpaceChar(wide)
                ? ' '
                : Character.isDigit(wide) ? Character.forDigit(Character.digit(wide, 10), 10) : wide;
    }

    private boolean fill() throws IOException {
        position = 0;
        filled = reader.read(buffer);
        return filled > 0;
    }
}
