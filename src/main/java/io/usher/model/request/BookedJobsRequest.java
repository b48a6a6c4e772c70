package io.usher.model.request;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import java.util.List;

/** The queues at the start of an interval, before its booked jobs join. */
@Schema(
        name = "RescheduleRequest",
        description = "The queues at the start of an interval, before its booked jobs join.")
public record BookedJobsRequest(
        @JsonProperty(required = true) List<QueueReport> servers) {}
