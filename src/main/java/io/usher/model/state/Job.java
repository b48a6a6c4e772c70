package io.usher.model.state;

/** The job to place, with every default filled in. Servers are known by their position in the system. */
public interface Job {
    /** Work: the time on a server of speed 1. */
    double size();

    double serviceTime(int server);

    double holdingCost(int server);

    /** Its own fee at this server, or NaN if it names none. */
    default double fee(int server) {
        return Double.NaN;
    }

    double priority();

    /** Its own limit for the system's deadline, or NaN if it has none. */
    default double deadline() {
        return Double.NaN;
    }

    /** Whether the server is among the choices. */
    boolean eligible(int server);
}
