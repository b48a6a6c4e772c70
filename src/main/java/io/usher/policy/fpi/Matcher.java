package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import java.util.List;

/** Finds the casting of least total value, as things stand and with the job at each server in turn. */
interface Matcher {
    /** Casts the queues as they stand, and writes the value of that. */
    void settle(List<QueueState> queues, Costs value);

    /** Writes how much the least value rises with the job at one of the casting's servers, its own cost included. */
    void admit(Job job, List<QueueState> queues, int member, Costs rise);

    /** The role of each server as things stand. */
    int[] roles();

    /** The role of each server with the job at one of them. */
    int[] rolesWith(Job job, List<QueueState> queues, int member);
}
