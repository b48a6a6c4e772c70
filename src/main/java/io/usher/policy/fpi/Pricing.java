package io.usher.policy.fpi;

import io.usher.model.Detail;
import io.usher.policy.ValueTable;
import io.usher.policy.basis.Layout;
import io.usher.value.PricedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.stream.JobStream;
import java.util.List;

/** Gives one server's value functions under a basis, for what the dispatcher observes. */
interface Pricing {
    /** The server under a Poisson stream. */
    PricedQueue alone(int server, JobStream stream);

    /** The servers of one rotation, in the order of {@link Layout.Rotation#servers}. */
    List<PricedQueue> inRotation(Layout.Rotation rotation, List<TurnPattern> patterns);

    /** The sequence whose alignments give those servers their phases. */
    List<Integer> roles(Layout.Rotation rotation);

    /** The value functions of servers that share them, for reading. */
    ValueTable table(List<Integer> servers, PricedQueue queue);

    boolean needsSize();

    /** What must be reported of a queue whose value function reads this much. */
    Detail needs(Detail read);
}
