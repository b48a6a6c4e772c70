package io.usher.value;

import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;

/**
 * The value function of a queue whose delay costs nothing, so that only the fees of its coming turns count (2016
 * paper, section 2.2).
 *
 * @param empty the value, which is the same in every state
 */
public record FeeOnlyValue(double empty) implements QueueValue {
    @Override
    public QueueDetail needs() {
        return QueueDetail.NOTHING;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
        sum.future += empty;
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {}
}
