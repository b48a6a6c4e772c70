package io.usher.trace.format;

/** What a column of a log can tell of a job. */
public enum ColumnRole {
    /** When it arrived. */
    TIME,
    /** Its work, or its time at the server. */
    SIZE,
    /** Its time at the balancer, before it was sent to a server. */
    WAIT,
    ROUTE,
    METHOD,
    /** The bytes in the request. */
    REQUEST_SIZE,
    SERVER,
    /** The server's port, where it is logged apart from its host. */
    PORT,
    STATUS
}
