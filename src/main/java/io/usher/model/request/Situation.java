package io.usher.model.request;

import io.usher.model.Job;
import io.usher.model.QueueState;
import java.util.List;

/** A request, checked against its system: the job, and a queue for every server in the system's order. */
public record Situation(Job job, List<QueueState> queues) {}
