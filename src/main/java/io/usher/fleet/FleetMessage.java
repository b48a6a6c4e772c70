package io.usher.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.usher.live.job.FleetEvent;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/**
 * One message on the Redis channel: a line with the sender, and then its events as JSON. An instance reads only the
 * first line of its own.
 *
 * @param number counts the sender's messages, so that a gap shows
 * @param asksForSnapshots whether every other instance is to send its snapshots
 */
record FleetMessage(String instance, long number, boolean asksForSnapshots) {
    /** Fields that a later release adds are ignored, so that a fleet can be upgraded one instance at a time. */
    static final JsonMapper JSON = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .changeDefaultPropertyInclusion(included -> included.withValueInclusion(JsonInclude.Include.NON_NULL))
            .build();

    record Entry(String system, FleetEvent event) {}

    byte[] write(List<Entry> entries) {
        return ArrayUtils.addAll(
                (instance + " " + number + " " + asksForSnapshots + "\n").getBytes(UTF_8),
                JSON.writeValueAsBytes(entries.toArray(Entry[]::new)));
    }

    static FleetMessage read(byte[] message) {
        String[] words = new String(message, 0, bodyStart(message) - 1, UTF_8).split(" ", -1);
        return new FleetMessage(words[0], Long.parseLong(words[1]), Boolean.parseBoolean(words[2]));
    }

    static List<Entry> entries(byte[] message) {
        int start = bodyStart(message);
        return List.of(JSON.readValue(message, start, message.length - start, Entry[].class));
    }

    private static int bodyStart(byte[] message) {
        return ArrayUtils.indexOf(message, (byte) '\n') + 1;
    }
}
