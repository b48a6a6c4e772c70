package io.usher.model.request;

import static java.util.Objects.requireNonNull;

import io.usher.model.InvalidInputException;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the defaults of a job by the name of its class. */
final class ClassIndex {
    private final JobDefaults any;
    private final Map<String, JobDefaults> named = new LinkedHashMap<>();

    ClassIndex(SystemDefinition system) {
        any = new JobDefaults(system.sources());
        if (!system.classes().isEmpty()) {
            any.sources().forEach(source -> named.put(source.name(), new JobDefaults(List.of(source))));
        }
    }

    boolean has(String name) {
        return named.containsKey(name);
    }

    JobDefaults of(@Nullable String name) {
        JobDefaults defaults = name == null ? any : named.get(name);
        if (defaults == null) {
            String given = requireNonNull(name);
            throw new InvalidInputException(
                    "class",
                    Words.quote(given) + " is not a class of this system",
                    Words.suggest(given, named.keySet()));
        }
        return defaults;
    }
}
