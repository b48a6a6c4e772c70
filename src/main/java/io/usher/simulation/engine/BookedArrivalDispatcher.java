package io.usher.simulation.engine;

import io.usher.model.request.DecisionRequest;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BookedJobAllocator;
import io.usher.simulation.workload.ArrivingJob;
import java.util.Arrays;
import java.util.List;

/** Asks for one reschedule at the start of each interval, and follows it. */
final class BookedArrivalDispatcher implements SimulatedDispatcher {
    private final BookedJobAllocator rescheduler;
    private final Job average;
    private final int[] destinations;

    BookedArrivalDispatcher(BookedJobAllocator rescheduler, SystemDefinition system) {
        this.rescheduler = rescheduler;
        average = new DecisionRequestReader(system, RequiredState.ofEach(system, false, QueueDetail.NOTHING))
                .read(new DecisionRequest(null, null))
                .job();
        destinations = new int[system.servers().size()];
    }

    @Override
    public int route(ArrivingJob job, List<QueueState> queues) {
        if (job.booked() == 0) {
            BookedJobAllocator.Spread spread = rescheduler.spread(average, queues);
            Arrays.setAll(destinations, server -> server);
            spread.transfers().forEach(transfer -> destinations[transfer.from()] = transfer.to());
            spread.rejected().forEach(server -> destinations[server] = REJECT);
        }
        return destinations[job.booked()];
    }
}
