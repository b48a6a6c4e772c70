package io.usher.model.system;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** What the operator knows of the paths that start with one prefix. */
@Schema(description = "What is known of the tracked jobs whose path starts with a prefix. The longest prefix wins.")
public record Route(
        @Schema(description = "The start of a path, such as /health.", requiredMode = Schema.RequiredMode.REQUIRED)
        String prefix,

        @Schema(description = "Lower goes first, and is refused last. Other jobs have 0.") @Nullable
        Double priority,

        @Schema(description = "Cost per second of its delay.") @Nullable
        Double holdingCost) {
    /** A proxy sends only the start of a long path, and a prefix must fit in that. */
    private static final int LONGEST_PREFIX = 160;

    /** Servers differ in what they make of two dots in a path, and some take a backslash for a slash. */
    private static final Pattern GOES_UP = Pattern.compile("[/\\\\]\\.\\.([/\\\\;]|$)");

    /** A request may name its target as a whole URL, with a password in it. */
    private static final Pattern ORIGIN = Pattern.compile("^\\w+://[^/?]*/?");

    private static final Pattern NEEDLESS_SLASHES = Pattern.compile("/(\\.?/)+");
    private static final Pattern STRAY_PERCENT = Pattern.compile("%(?!\\p{XDigit}{2})");

    public Route {
        Require.present("prefix", prefix);
        if (!prefix.startsWith("/") || StringUtils.containsAny(prefix, '?', '*') || prefix.length() > LONGEST_PREFIX) {
            throw new InvalidInputException(
                    "prefix",
                    MessageText.quote(prefix) + " is not the start of a path",
                    "Give one such as /health, of at most " + LONGEST_PREFIX + " characters and without ? or *");
        }
        Require.optional("priority", priority, Require::finite);
        Require.optional("holdingCost", holdingCost, Require::nonNegative);
    }

    /**
     * The route of a path, or null if it has none. A path that may lead elsewhere than it seems gets no better terms
     * than any other, so that a client cannot choose its own.
     *
     * @param whole whether this is all of the path
     */
    public static @Nullable Route of(String path, boolean whole, List<Route> routes) {
        String plain = plain(withoutOrigin(path));
        return routes.stream()
                .filter(route -> plain.startsWith(plain(route.prefix)))
                .max(Comparator.comparingInt(route -> route.prefix.length()))
                .filter(route ->
                        !route.favours() || (whole && !GOES_UP.matcher(plain).find()))
                .orElse(null);
    }

    /** The path and the query of a whole URL. Any other text stays as it is. */
    public static String withoutOrigin(String target) {
        return target.startsWith("/") ? target : ORIGIN.matcher(target).replaceFirst("/");
    }

    private boolean favours() {
        return (priority != null && priority < 0) || (holdingCost != null && holdingCost > 1);
    }

    private static String plain(String path) {
        String decoded = path.indexOf('%') < 0
                ? path
                : URLDecoder.decode(
                        STRAY_PERCENT.matcher(path).replaceAll("%25").replace("+", "%2B"), StandardCharsets.UTF_8);
        return decoded.contains("//") || decoded.contains("/./")
                ? NEEDLESS_SLASHES.matcher(decoded).replaceAll("/")
                : decoded;
    }
}
