package io.usher.catalog;

import io.usher.live.job.FleetLink;

/** The other instances that track the same systems. */
public interface Fleet {
    Fleet NONE = system -> FleetLink.NONE;

    /** Where this system's tracker sends its events. */
    FleetLink link(String system);

    /** Asks the others what they track, since a system has just been made here. */
    default void catchUp() {}
}
