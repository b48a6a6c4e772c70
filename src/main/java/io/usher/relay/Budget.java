package io.usher.relay;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the connections of one event loop may keep, in bytes of heap. A descriptor has a price in bytes, so that one
 * figure bounds both. Nothing ever waits for room: past the limit, some are closed at once.
 */
final class Budget {
    /** The rest of the heap is for the tracker, the API, and the collector's own work. */
    private static final double HEAP_SHARE = 0.375;

    /** The rest of the descriptors are for the API, Redis, files, and sockets that are about to be closed. */
    private static final double DESCRIPTOR_SHARE = 0.875;

    private static final long SPARE_DESCRIPTORS = 64;

    /** Finding whom to close takes a look at all, so it makes this much room each time. */
    private static final double ROOM_MADE = 1.0 / 32;

    /** While a quarter is in use, nothing is read that is not needed yet. */
    private static final double ROOMY = 0.25;

    /**
     * Clients that stall are closed first, until they keep only this share. Some always seem to, such as those that
     * have just connected, and they must not pay for requests that pile up at a server.
     */
    private static final double STALLED_SHARE = 0.25;

    final long descriptorPrice;
    private final long limit;

    /** Only the event loop writes it. */
    private volatile long used;

    /** One who keeps a part of the budget. */
    interface Keeper {
        long charged();

        /** Whether it is the client that is waited for, and not a server. */
        boolean clientStalls();

        /** That of its request, with the ids masked. It is empty if there is none. */
        String route();

        /** When it last made progress, in nanoseconds. */
        long progressedAt();

        /** Closes it, and gives back all that it was charged. */
        void evict();
    }

    private record Ranked(Keeper keeper, double byteSeconds) {
        static Ranked of(Keeper keeper, double times, long now) {
            return new Ranked(keeper, times * (double) keeper.charged() * (double) (now - keeper.progressedAt()) / 1e9);
        }
    }

    Budget(long bytes, long descriptors) {
        limit = bytes;
        descriptorPrice = bytes / Math.max(1, descriptors);
    }

    /** The share of each of this many event loops in what the process has. */
    static Budget ofProcess(int loops) {
        long descriptors = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system
                ? system.getMaxFileDescriptorCount() - system.getOpenFileDescriptorCount()
                : Integer.MAX_VALUE;
        return new Budget(
                (long) (HEAP_SHARE * (double) Runtime.getRuntime().maxMemory()) / loops,
                ((long) (DESCRIPTOR_SHARE * (double) descriptors) - SPARE_DESCRIPTORS) / loops);
    }

    @SuppressWarnings("NonAtomicVolatileUpdate")
    void charge(long bytes) {
        used += bytes;
    }

    double share() {
        return (double) used / (double) limit;
    }

    boolean roomy() {
        return share() < ROOMY;
    }

    boolean exceeded() {
        return used > limit;
    }

    /**
     * Closes those for whom what they keep, times how long they have stalled, is the most. A request that waits for a
     * server counts once for each that does so on its route, so that a slow one does not pay for a route that hangs.
     */
    void makeRoom(Collection<? extends Keeper> keepers, long now) {
        List<Ranked> ranked = new ArrayList<>(keepers.size());
        Map<String, List<Keeper>> waiting = new HashMap<>();
        long stalled = 0;
        for (Keeper keeper : keepers) {
            if (keeper.clientStalls()) {
                ranked.add(Ranked.of(keeper, 1, now));
                stalled += keeper.charged();
            } else {
                waiting.computeIfAbsent(keeper.route(), route -> new ArrayList<>())
                        .add(keeper);
            }
        }
        waiting.values().forEach(route -> route.forEach(keeper -> ranked.add(Ranked.of(keeper, route.size(), now))));
        ranked.sort(Comparator.comparingDouble(Ranked::byteSeconds).reversed());
        for (Ranked next : ranked) {
            if (needsRoom() && (double) stalled > STALLED_SHARE * (double) limit && next.keeper.clientStalls()) {
                stalled -= next.keeper.charged();
                next.keeper.evict();
            }
        }
        for (Ranked next : ranked) {
            if (needsRoom() && next.keeper.charged() > 0) {
                next.keeper.evict();
            }
        }
    }

    private boolean needsRoom() {
        return share() > 1 - ROOM_MADE;
    }
}
