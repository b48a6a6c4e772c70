package io.usher;

import io.usher.catalog.CatalogException;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.Ordered;

/** Reports a bad setting at startup as a cause and a fix, in place of a stack trace. */
class StartupFailures implements FailureAnalyzer, Ordered {
    @Override
    public int getOrder() {
        return HIGHEST_PRECEDENCE;
    }

    @Override
    public @Nullable FailureAnalysis analyze(Throwable failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        if (cause instanceof UnboundConfigurationPropertiesException unknown) {
            String given =
                    unknown.getUnboundProperties().iterator().next().getName().toString();
            List<String> known = Stream.of(UsherProperties.class.getRecordComponents())
                    .map(setting -> "usher." + KebabCase.of(setting.getName()))
                    .toList();
            return new FailureAnalysis(
                    MessageText.quote(given) + " is not a setting.",
                    NameSuggester.suggest(given, known) + ".",
                    unknown);
        }
        if (cause instanceof InvalidInputException fault) {
            return new FailureAnalysis(fault.field() + ": " + fault.reason() + ".", fault.fix() + ".", fault);
        }
        return cause instanceof CatalogException fault
                ? new FailureAnalysis(fault.reason() + ".", fault.fix() + ".", fault)
                : null;
    }
}
