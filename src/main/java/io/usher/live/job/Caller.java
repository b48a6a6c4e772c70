package io.usher.live.job;

/** Who asks for a server. */
public enum Caller {
    /** A program, which gets every action with its cost, and an error for a class that the system lacks. */
    API,
    /** A proxy, which needs only the server, and names a route whether or not it is one of the system's classes. */
    PROXY,
    /** A relay asks as a proxy does. It sees every job end, so its jobs need no lease and are never lost. */
    RELAY
}
