package io.usher.live.job;

import org.jspecify.annotations.Nullable;

/**
 * Who asked for a server for a job, and how.
 *
 * @param instance the other instance that was asked, or null for this one
 * @param size for a job that another instance holds: its size as that one estimates it, so that all agree on the order of release
 */
public record JobOrigin(
        TrackedJob request, Caller caller, @Nullable String instance, double size) {
    public static JobOrigin here(TrackedJob request, Caller caller) {
        return new JobOrigin(request, caller, null, 0);
    }

    public boolean remote() {
        return instance != null;
    }

    public FleetEvent.Held held(String id, double waited, double ownSize) {
        return new FleetEvent.Held(request.shared(id), caller, waited, ownSize);
    }

    public FleetEvent.Admitted admitted(String id, String server, double age, double lease) {
        return new FleetEvent.Admitted(request.shared(id), caller, server, age, lease);
    }
}
