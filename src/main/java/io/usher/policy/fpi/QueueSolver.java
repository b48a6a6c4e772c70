package io.usher.policy.fpi;

import io.usher.model.state.QueueDetail;
import io.usher.policy.ValueFunctionView;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.value.SolvedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.stream.JobStream;
import java.util.List;

/** Gives one server's value functions under a basis. There is one solver for known sizes, and one for counts. */
interface QueueSolver {
    /** The server under a Poisson stream. */
    SolvedQueue underStream(int server, JobStream stream);

    /** The servers of one rotation, in the order of {@link TrafficAllocation.Rotation#servers}. */
    List<SolvedQueue> inRotation(TrafficAllocation.Rotation rotation, List<TurnPattern> patterns);

    /** The sequence whose alignments give those servers their phases. */
    List<Integer> roles(TrafficAllocation.Rotation rotation);

    /** The value functions of servers that share them, for reading. */
    ValueFunctionView table(List<Integer> servers, SolvedQueue queue);

    boolean needsSize();

    /** What must be reported of a queue whose value function reads this much. */
    QueueDetail needs(QueueDetail read);
}
