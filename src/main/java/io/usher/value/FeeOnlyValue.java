package io.usher.value;

import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;

/** A queue whose delay costs nothing, so that only the fees of its coming turns count. */
public record FeeOnlyValue(double empty) implements QueueValue {
    @Override
    public Detail needs() {
        return Detail.NOTHING;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        sum.future += empty;
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {}
}
