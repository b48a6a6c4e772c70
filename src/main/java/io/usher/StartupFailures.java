package io.usher;

import io.usher.catalog.CatalogException;
import io.usher.model.InvalidInputException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;
import org.springframework.core.NestedExceptionUtils;

/** Reports a bad setting at startup as a cause and a fix, in place of a stack trace. */
class StartupFailures implements FailureAnalyzer {
    @Override
    public @Nullable FailureAnalysis analyze(Throwable failure) {
        Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure);
        if (cause instanceof InvalidInputException fault) {
            return new FailureAnalysis(fault.field() + ": " + fault.reason() + ".", fault.fix() + ".", fault);
        }
        return cause instanceof CatalogException fault
                ? new FailureAnalysis(fault.reason() + ".", fault.fix() + ".", fault)
                : null;
    }
}
