package io.usher.value.counts;

import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.function.IntToDoubleFunction;

/**
 * The value function of a queue of which only the count is known, just after an arrival at the dispatcher. A job pays
 * its whole expected cost as it joins, so the value covers later jobs alone.
 *
 * @param later the value by count, less that of the empty queue
 * @param empty the value of the empty queue
 * @param joining by the count found: the rise in value when a job joins, or infinity in a role that cannot take one
 */
record CountValue(DelayCostSplit delaySplit, TabulatedCountFunction later, double empty, IntToDoubleFunction joining)
        implements QueueValue {
    @Override
    public QueueDetail needs() {
        return QueueDetail.COUNT;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
        sum.future += empty + later.at(queue.count());
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
        double rise = joining.applyAsDouble(queue.count());
        if (rise < Double.POSITIVE_INFINITY) {
            delaySplit.admit(queue, job, server, sum);
        }
        sum.future += rise;
    }
}
