package io.usher.catalog;

import io.usher.model.Require;
import io.usher.model.SystemDefinition;

/** One version of a system. Numbers rise from 1. */
record Revision(long revision, SystemDefinition definition) {
    Revision {
        Require.present("definition", definition);
    }
}
