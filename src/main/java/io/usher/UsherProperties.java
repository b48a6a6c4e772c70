package io.usher;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The service's own settings.
 *
 * @param systemsDir system files, reloaded on change; the bundled examples if not given
 * @param dataDir where systems sent with PUT are kept
 * @param putWait how long a PUT waits for its tables before it answers 202
 * @param tableCache memory for tables kept from one build to the next; an eighth of the heap if not given
 */
@ConfigurationProperties(prefix = "usher", ignoreUnknownFields = false)
record UsherProperties(
        @Nullable String systemsDir,
        @DefaultValue("usher-data") String dataDir,
        @DefaultValue("10s") Duration putWait,
        @Nullable DataSize tableCache) {}
