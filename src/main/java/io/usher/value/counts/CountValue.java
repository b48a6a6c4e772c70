package io.usher.value.counts;

import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import java.util.function.IntToDoubleFunction;

/**
 * A count-aware value function, just after an arrival at the dispatcher. Jobs pay as they join, so it covers later ones.
 *
 * @param joining by the count found: the rise in value when a job joins, or infinity in a role that cannot take one
 */
record CountValue(Stay stay, CountCurve later, double empty, IntToDoubleFunction joining) implements QueueValue {
    @Override
    public Detail needs() {
        return Detail.COUNT;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        sum.future += empty + later.at(queue.count());
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        double rise = joining.applyAsDouble(queue.count());
        if (rise < Double.POSITIVE_INFINITY) {
            stay.admit(queue, job, server, sum);
        }
        sum.future += rise;
    }
}
