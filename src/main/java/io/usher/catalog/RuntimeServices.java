package io.usher.catalog;

import io.micrometer.core.instrument.MeterRegistry;
import io.usher.live.TrackerEnvironment;

/** What the systems of a running service share. */
public record RuntimeServices(
        MeterRegistry meters,
        TrackerEnvironment environment,
        TrackerStore store,
        Fleet fleet,
        ServerDiscovery discovery) {}
