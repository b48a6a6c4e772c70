package io.usher.model.request;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import java.util.List;

/** A request, checked against its system: the job, and a queue for every server in the system's order. */
public record DecisionInput(Job job, List<QueueState> queues) {}
