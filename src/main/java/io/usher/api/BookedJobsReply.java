package io.usher.api;

import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.catalog.ServingSystem;
import io.usher.policy.BookedJobAllocator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** A spread of one interval's booked jobs, with servers by their ids. */
@Schema(name = "Reschedule", description = "The cheapest spread of one interval's booked jobs.")
record BookedJobsReply(
        @Schema(description = "By server id: the jobs that it takes.")
        Map<String, Integer> assignments,

        List<Transfer> transfers,

        @ArraySchema(arraySchema = @Schema(description = "The servers whose booked jobs are turned away."))
        List<String> rejected,

        double cost,

        @Schema(description = "The cost if every job went to its own server.")
        double costAsBooked,

        long revision) {

    @Schema(description = "One job, from the server that it was booked for to another.")
    record Transfer(String from, String to) {}

    static BookedJobsReply of(ServingSystem serving, BookedJobAllocator.Spread spread) {
        IntFunction<String> id = server -> serving.definition().server(server).id();
        Map<String, Integer> assignments = new LinkedHashMap<>();
        spread.assignments().forEach(jobs -> assignments.put(id.apply(assignments.size()), jobs));
        return new BookedJobsReply(
                assignments,
                spread.transfers().stream()
                        .map(move -> new Transfer(id.apply(move.from()), id.apply(move.to())))
                        .toList(),
                spread.rejected().stream().map(id::apply).toList(),
                spread.cost(),
                spread.costAsBooked(),
                serving.revision());
    }
}
