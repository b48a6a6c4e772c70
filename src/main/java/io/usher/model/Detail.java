package io.usher.model;

/** How much a policy must know about a queue. */
public enum Detail {
    NOTHING,
    COUNT,
    BACKLOG,
    JOBS
}
