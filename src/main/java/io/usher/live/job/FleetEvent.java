package io.usher.live.job;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.usher.model.validation.Require;
import java.util.List;

/**
 * What one instance tells the others of a tracked system. Times are in seconds from now, so that their clocks need not
 * agree.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
    @JsonSubTypes.Type(value = FleetEvent.Held.class, name = "held"),
    @JsonSubTypes.Type(value = FleetEvent.Admitted.class, name = "admitted"),
    @JsonSubTypes.Type(value = FleetEvent.Completed.class, name = "completed"),
    @JsonSubTypes.Type(value = FleetEvent.Trial.class, name = "trial"),
    @JsonSubTypes.Type(value = FleetEvent.Gone.class, name = "gone"),
    @JsonSubTypes.Type(value = FleetEvent.Drain.class, name = "drain"),
    @JsonSubTypes.Type(value = FleetEvent.Snapshot.class, name = "snapshot")
})
public sealed interface FleetEvent {
    /** A job waits for a worker. Its size is the sender's estimate, or 0 if there is none. */
    record Held(TrackedJob job, Caller caller, double waited, double size) implements FleetEvent {}

    /** A job has been given a server, its lease has been renewed, or a relay has found that it keeps no worker. */
    record Admitted(TrackedJob job, Caller caller, String server, double age, double lease, boolean setAside)
            implements FleetEvent {}

    /**
     * The sender has begun a trial of the limits. The others join it, or their jobs would find no room while it lasts.
     *
     * @param share of the jobs that least-connections would give a server, the part that it gets at least
     * @param lower whether it is a trial of half the limits that may be too high, and not of higher ones
     */
    record Trial(double seconds, double share, boolean lower) implements FleetEvent {}

    record Completed(Completion completion) implements FleetEvent {}

    /** A job is neither held nor in flight any more, and there is nothing to learn from it. */
    record Gone(String id) implements FleetEvent {}

    /** Of two drains of one server, the one with the higher version stands. */
    record Drain(String server, boolean drained, long version) implements FleetEvent {
        public Drain {
            Require.present("server", server);
        }
    }

    /** All of the sender's own jobs, and every drain that it knows of. It makes up for any events that were missed. */
    record Snapshot(List<Admitted> inFlight, List<Held> held, List<Drain> drains) implements FleetEvent {}
}
