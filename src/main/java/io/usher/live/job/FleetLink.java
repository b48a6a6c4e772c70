package io.usher.live.job;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a tracker sends its events. Neither method may wait, since both are called under the tracker's lock. */
public interface FleetLink {
    /** For an instance that is by itself. */
    FleetLink NONE = new FleetLink() {
        @Override
        public void publish(Supplier<FleetEvent> event) {}

        @Override
        public @Nullable FleetStatus status() {
            return null;
        }
    };

    /** Events keep their order. Each is made later and without the lock, or not at all if nobody could hear it. */
    void publish(Supplier<FleetEvent> event);

    @Nullable
    FleetStatus status();
}
