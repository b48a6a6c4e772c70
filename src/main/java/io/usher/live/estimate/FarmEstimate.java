package io.usher.live.estimate;

import io.usher.live.health.BackendStatus;
import io.usher.live.ledger.Backend;
import java.util.List;

/**
 * All that is believed of a farm and its traffic at one moment. It is immutable.
 *
 * @param servers in the order of the system's
 * @param up those that take jobs. If none is healthy, all that are not drained do.
 * @param capacity that of the servers that are up, as are the workers
 * @param presumedWorkers those of a server that has never made a job wait: the most of any server, or 0 if none has
 * @param meanSize NaN until there is one, as is the rate of arrivals
 * @param shedding whether the servers turn jobs away when they are full
 * @param bypassed whether so many requests go past Usher that its counts are not to be trusted
 * @param inDoubt whether the capacity of any server that is up is in doubt, so that servers are not to be weighted
 */
public record FarmEstimate(
        List<ServerEstimate> servers,
        List<ServerEstimate> up,
        double capacity,
        int workers,
        int presumedWorkers,
        double meanSize,
        double rate,
        Losses losses,
        boolean shedding,
        boolean bypassed,
        boolean inDoubt) {

    public static FarmEstimate of(
            List<ServerEstimate> servers,
            double meanSize,
            double rate,
            Losses losses,
            boolean shedding,
            boolean bypassed) {
        boolean anyHealthy = servers.stream().anyMatch(server -> server.status().available());
        List<ServerEstimate> up = servers.stream()
                .filter(server -> anyHealthy ? server.status().available() : server.status() != BackendStatus.DRAINED)
                .toList();
        double capacity = 0;
        int workers = 0;
        int most = 0;
        boolean anyClear = false;
        for (ServerEstimate server : up) {
            capacity += server.capacity();
            workers += server.belief().places();
            most = Math.max(most, server.belief().places());
            anyClear |= server.belief().confirmed();
        }
        return new FarmEstimate(
                servers,
                up,
                capacity,
                workers,
                anyClear ? most : 0,
                meanSize,
                rate,
                losses,
                shedding,
                bypassed,
                up.stream().anyMatch(ServerEstimate::inDoubt));
    }

    /** The backend must be one of this revision's. */
    public ServerEstimate of(Backend backend) {
        return servers.get(backend.index());
    }

    /** The seconds that a job of the mean size takes on an average worker. It is NaN or 0 until there is one. */
    public double meanServiceTime() {
        return meanSize * workers / capacity;
    }

    public boolean anyShares() {
        return up.stream().anyMatch(server -> server.model().shares());
    }

    public boolean anyHealthy() {
        return !up.isEmpty() && up.get(0).status().available();
    }

    /** The servers that policies are built for: those that are up, or only just out. */
    public List<ServerEstimate> members(double now) {
        return anyHealthy()
                ? servers.stream().filter(server -> !server.health().gone(now)).toList()
                : up;
    }

    /** The workers that a server counts as when it is compared with others. */
    public int workersOf(ServerEstimate server) {
        ModelEstimate own = server.belief();
        return own.confirmed() || own.suspected()
                ? own.places()
                : Math.max(presumedWorkers, server.server().workers());
    }

    /** The sum of the limits that are known. */
    public int places() {
        return servers.stream()
                .filter(ServerEstimate::limited)
                .mapToInt(ServerEstimate::limit)
                .sum();
    }
}
