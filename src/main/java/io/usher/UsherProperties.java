package io.usher;

import io.usher.document.FileErrors;
import io.usher.model.validation.InvalidInputException;
import io.usher.relay.RelaySettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/**
 * The service's own settings.
 *
 * @param systemsDir system files, reloaded on change; the bundled examples if not given
 * @param dataDir where systems sent with PUT are kept
 * @param token if it is set, every /v1 route needs it
 * @param tokenFile holds the token, unless that is set
 * @param redis the URL of a Redis through which instances share their tracked state
 * @param dnsServer HOST:PORT, for systems that discover their servers; this machine's own if not given
 * @param readOnly refuses PUT and DELETE of systems
 * @param udpAddress where completions are taken, on the HTTP port's number
 * @param lease for a tracked job that names none
 * @param putWait how long a PUT waits for its tables before it answers 202
 * @param tableCache memory for tables kept from one build to the next; an eighth of the heap if not given
 * @param warmUp how long the service may exercise itself before it reports ready
 * @param relays by the name of the system whose requests each takes
 */
@ConfigurationProperties(prefix = "usher", ignoreUnknownFields = false)
record UsherProperties(
        @Nullable String systemsDir,
        @DefaultValue("usher-data") String dataDir,
        @Nullable String token,
        @Nullable String tokenFile,
        @Nullable String redis,
        @Nullable String dnsServer,
        @DefaultValue("false") boolean readOnly,
        @DefaultValue("127.0.0.1") String udpAddress,

        @DefaultValue("60s") @DurationUnit(ChronoUnit.SECONDS)
        Duration lease,

        @DefaultValue("10s") @DurationUnit(ChronoUnit.SECONDS)
        Duration putWait,

        @Nullable DataSize tableCache,

        @DefaultValue("10s") @DurationUnit(ChronoUnit.SECONDS)
        Duration warmUp,

        @DefaultValue Map<String, RelaySettings> relays) {
    UsherProperties {
        if (token == null && tokenFile != null) {
            try {
                token = Files.readString(Path.of(tokenFile)).strip();
            } catch (IOException failure) {
                throw new InvalidInputException(
                        "usher.token-file",
                        tokenFile + " cannot be read: " + FileErrors.reason(failure),
                        "Write a token into it, and let Usher's user read it");
            }
        }
    }
}
