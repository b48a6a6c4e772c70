package io.usher.model.traffic;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Require;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A kind of job, as users write it. */
@Schema(description = "A kind of job.")
public record JobClass(
        @Schema(requiredMode = Schema.RequiredMode.REQUIRED) String name,

        @Schema(description = "Its fraction of the arrivals.", requiredMode = Schema.RequiredMode.REQUIRED)
        double share,

        @Nullable Distribution jobSize,
        @Nullable HoldingCost holdingCost,

        @Schema(description = "Lower goes first at a priority server.", defaultValue = "0")
        double priority,

        @Schema(description = "By server id: the speed for this class, in place of the server's own.")
        Map<String, Double> speeds) {

    public JobClass {
        Require.name("name", name);
        Require.between("share", share, 0, 1);
        Require.finite("priority", priority);
        speeds.forEach((id, speed) -> Require.positive("speeds." + MessageText.printable(id), speed));
        speeds = Collections.unmodifiableMap(new LinkedHashMap<>(speeds));
    }

    @JsonCreator
    static JobClass withDefaults(
            @JsonProperty("name") @Nullable String name,
            @JsonProperty("share") @Nullable Double share,
            @JsonProperty("jobSize") @Nullable Distribution jobSize,
            @JsonProperty("holdingCost") @Nullable HoldingCost holdingCost,
            @JsonProperty("priority") @Nullable Double priority,
            @JsonProperty("speeds") @Nullable Map<String, Double> speeds) {
        return new JobClass(
                Require.present("name", name),
                Require.present("share", share),
                jobSize,
                holdingCost,
                requireNonNullElse(priority, 0.0),
                requireNonNullElse(speeds, Map.of()));
    }

    /** Without the speeds of any other servers. */
    public JobClass on(Set<String> servers) {
        Map<String, Double> kept = new LinkedHashMap<>(speeds);
        kept.keySet().retainAll(servers);
        return new JobClass(name, share, jobSize, holdingCost, priority, kept);
    }
}
