package io.usher.value.busy;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import io.usher.value.QueueValue;

/**
 * v(u) = v(0) + E[H]·∫N. The waits of the jobs present are settled, whatever comes later, and are left out.
 *
 * @param empty v(0)
 * @param laterHoldingCost E[H] of the jobs to come
 */
public record FcfsValue(Joiners joiners, double empty, double laterHoldingCost, Delay delay) implements QueueValue {
    @Override
    public Detail needs() {
        return Detail.BACKLOG;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        sum.future += empty + laterHoldingCost * joiners.waiting(queue.backlog());
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        double backlog = queue.backlog();
        double serviceTime = job.serviceTime(server);
        sum.own += job.holdingCost(server) * delay.of(backlog, serviceTime);
        sum.future += laterHoldingCost * joiners.addedWaiting(backlog, serviceTime);
    }
}
