package io.usher;

import io.usher.catalog.CatalogException;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import io.usher.relay.RelaySettings;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.boot.web.server.PortInUseException;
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
            Matcher relay = Pattern.compile("usher\\.relays\\.[^.]+\\.").matcher(given);
            String prefix = relay.lookingAt() ? relay.group() : "usher.";
            Class<?> settings = relay.lookingAt() ? RelaySettings.class : UsherProperties.class;
            List<String> known = Stream.of(settings.getRecordComponents())
                    .map(setting -> prefix + KebabCase.of(setting.getName()))
                    .toList();
            return new FailureAnalysis(
                    MessageText.quote(given) + " is not a setting.",
                    NameSuggester.suggest(given, known) + ".",
                    unknown);
        }
        PortInUseException taken = ExceptionUtils.throwableOfType(failure, PortInUseException.class);
        if (taken != null) {
            return new FailureAnalysis(
                    "Port " + taken.getPort() + " is in use, so Usher cannot serve its API and console there.",
                    "Stop what listens on it, or choose another port, as with --server.port=8081.",
                    taken);
        }
        if (cause instanceof InvalidInputException fault) {
            return new FailureAnalysis(fault.field() + ": " + fault.reason() + ".", fault.fix() + ".", fault);
        }
        return cause instanceof CatalogException fault
                ? new FailureAnalysis(fault.reason() + ".", fault.fix() + ".", fault)
                : null;
    }
}
