package io.usher.simulation.engine;

import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.Needs;
import io.usher.model.QueueState;
import io.usher.model.SystemDefinition;
import io.usher.model.request.DecisionRequest;
import io.usher.model.request.RequestReader;
import io.usher.policy.Rescheduler;
import io.usher.simulation.workload.Arrival;
import java.util.Arrays;
import java.util.List;

/** Asks for one reschedule at the start of each interval, and follows it. */
final class BookedRouter implements Router {
    private final Rescheduler rescheduler;
    private final Job average;
    private final int[] destinations;

    BookedRouter(Rescheduler rescheduler, SystemDefinition system) {
        this.rescheduler = rescheduler;
        average = new RequestReader(system, Needs.ofEach(system, false, Detail.NOTHING))
                .read(new DecisionRequest(null, null))
                .job();
        destinations = new int[system.servers().size()];
    }

    @Override
    public int route(Arrival job, List<QueueState> queues) {
        if (job.booked() == 0) {
            Rescheduler.Spread spread = rescheduler.spread(average, queues);
            Arrays.setAll(destinations, server -> server);
            spread.transfers().forEach(transfer -> destinations[transfer.from()] = transfer.to());
            spread.rejected().forEach(server -> destinations[server] = REJECT);
        }
        return destinations[job.booked()];
    }
}
