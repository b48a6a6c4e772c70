package io.usher.model.state;

/** How much a policy must know about a queue. */
public enum QueueDetail {
    NOTHING,
    COUNT,
    BACKLOG,
    JOBS
}
