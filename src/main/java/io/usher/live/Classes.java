package io.usher.live;

import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The size models of the classes that callers name. Their number is bounded, and the least recently seen goes first.
 */
final class Classes {
    private static final int SEGMENTS = 3;
    private static final int LONGEST_NAME = 100;

    private final Map<String, SizeModel> models = new LinkedHashMap<>(16, 0.75f, true);

    /** A path becomes its route: no query, three segments at most, and a star for a segment that is an id. */
    static String name(String given) {
        String name = given.substring(0, Math.min(given.length(), LONGEST_NAME));
        if (!name.startsWith("/")) {
            return name;
        }
        int query = name.indexOf('?');
        String[] segments = name.substring(1, query < 0 ? name.length() : query).split("/", -1);
        StringBuilder route = new StringBuilder();
        for (int i = 0; i < Math.min(SEGMENTS, segments.length); i++) {
            route.append('/').append(isId(segments[i]) ? "*" : segments[i]);
        }
        return route.toString();
    }

    /** All digits, or long with several. */
    private static boolean isId(String segment) {
        int digits = 0;
        for (int i = 0; i < segment.length(); i++) {
            digits += Character.isDigit(segment.charAt(i)) ? 1 : 0;
        }
        return digits > 0 && (digits == segment.length() || (digits > 3 && segment.length() >= 12));
    }

    @Nullable
    SizeModel find(String name) {
        return models.get(name);
    }

    /** A flood of names that come once displaces only others like them. */
    SizeModel open(String name) {
        if (!models.containsKey(name) && models.size() >= Limits.LEARNED_CLASSES) {
            SizeModel evicted = models.values().stream()
                    .filter(model -> model.samples() < 3)
                    .findFirst()
                    .orElseGet(() -> models.values().iterator().next());
            models.values().remove(evicted);
        }
        return models.computeIfAbsent(name, unused -> new SizeModel());
    }

    List<LiveState.ClassEstimate> estimates(double scale) {
        return models.entrySet().stream()
                .filter(entry -> !entry.getKey().isEmpty())
                .sorted(Map.Entry.comparingByKey())
                .map(entry -> new LiveState.ClassEstimate(
                        entry.getKey(),
                        entry.getValue().samples(),
                        SignificantDigits.round(scale * entry.getValue().mean())))
                .toList();
    }
}
