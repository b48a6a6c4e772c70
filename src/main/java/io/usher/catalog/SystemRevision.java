package io.usher.catalog;

import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Require;

/** One version of a system. Numbers rise from 1. */
record SystemRevision(long revision, SystemDefinition definition) {
    SystemRevision {
        Require.present("definition", definition);
    }
}
