package io.usher.catalog;

import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Require;

/** One version of a system. Numbers rise from 1. */
record Revision(long revision, SystemDefinition definition) {
    Revision {
        Require.present("definition", definition);
    }
}
