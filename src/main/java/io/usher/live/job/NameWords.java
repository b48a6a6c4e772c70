package io.usher.live.job;

import io.usher.model.traffic.JobClassName;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * The words of a class's name: the segments of its path, the name and the value of its query's term, and an unusual
 * method. Any of them may be one user's secret, so the tracker knows each by its hash. A name with no slash in it is a
 * program's own label, and has no such words.
 */
public final class NameWords {
    private static final char HASH_MARK = '~';

    /** So few bytes tell a site's words apart, and cannot tell a secret from many other guesses. */
    private static final int BYTES = 4;

    private static final Set<String> METHODS = Set.of("", "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

    /** @param hash as it stands in a name, such as ~3fa2c01b */
    public record Word(String hash, String text) {}

    private NameWords() {}

    /**
     * The name with each word replaced by its hash. One that is a hash already stays as it is.
     *
     * @param name as {@link JobClassName} gives it
     * @param secret goes into the hashes
     * @param found takes the words that were replaced
     */
    public static String hashed(String name, String secret, List<Word> found) {
        return replace(name, text -> {
            if (isHash(text)) {
                return text;
            }
            Word word = word(text, secret);
            if (!found.contains(word)) {
                found.add(word);
            }
            return word.hash;
        });
    }

    public static Word word(String text, String secret) {
        return new Word(HASH_MARK + HexFormat.of().formatHex(DigestUtils.sha256(secret + text), 0, BYTES), text);
    }

    private static boolean isHash(String text) {
        boolean hash = text.length() == 1 + 2 * BYTES && text.charAt(0) == HASH_MARK;
        for (int i = 1; hash && i < text.length(); i++) {
            hash = HexFormat.isHexDigit(text.charAt(i));
        }
        return hash;
    }

    /** The name, or the start of one, with each word replaced. */
    public static String replace(String name, UnaryOperator<String> replacement) {
        int mark = name.indexOf(JobClassName.METHOD_MARK);
        int end = mark < 0 ? name.length() : mark;
        if (name.lastIndexOf('/', end) < 0) {
            return name;
        }
        StringBuilder replaced = new StringBuilder();
        // Slashes part the path. In a term, only the first equals sign parts anything.
        String separators = "/?";
        for (int start = 0, at = 0; at <= end; at++) {
            if (at == end || separators.indexOf(name.charAt(at)) >= 0) {
                String word = name.substring(start, at);
                replaced.append(word.isEmpty() || word.equals(JobClassName.WILDCARD) ? word : replacement.apply(word));
                if (at < end) {
                    char separator = name.charAt(at);
                    replaced.append(separator);
                    separators = separator == '?' ? "=" : separator == '=' ? "" : separators;
                }
                start = at + 1;
            }
        }
        if (mark >= 0) {
            String method = name.substring(mark + 1);
            replaced.append(JobClassName.METHOD_MARK)
                    .append(METHODS.contains(method) ? method : replacement.apply(method));
        }
        return replaced.toString();
    }
}
