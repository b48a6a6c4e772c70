package io.usher.model.request;

import static java.util.Objects.requireNonNull;

import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the defaults of a job by the name of its class. */
final class JobClassIndex {
    private final JobDefaults any;
    private final Map<String, JobDefaults> named = new LinkedHashMap<>();

    JobClassIndex(SystemDefinition system) {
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
                    MessageText.quote(given) + " is not a class of this system",
                    NameSuggester.suggest(given, named.keySet()));
        }
        return defaults;
    }
}
