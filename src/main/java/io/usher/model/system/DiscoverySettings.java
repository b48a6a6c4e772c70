package io.usher.model.system;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a system's servers are looked up. */
@Schema(
        name = "Discover",
        description = "The servers follow a DNS name. Any that are listed serve until the first answer.")
public record DiscoverySettings(
        @Schema(
                description = "A name with A or AAAA records or, without port, with SRV records.",
                requiredMode = Schema.RequiredMode.REQUIRED)
        String dns,

        @Nullable Integer port,

        @Schema(description = "The seconds between lookups.", defaultValue = "2")
        Double every,

        @Schema(description = "The workers of each server that is not listed.", defaultValue = "1")
        Integer workers) {
    private static final Pattern NAME = Pattern.compile("(?=.{1,254}$)\\w[\\w-]{0,62}(\\.\\w[\\w-]{0,62})*\\.?");

    public DiscoverySettings(
            @Nullable String dns, @Nullable Integer port, @Nullable Double every, @Nullable Integer workers) {
        this.dns = Require.present("dns", dns);
        if (!NAME.matcher(this.dns).matches()) {
            throw new InvalidInputException(
                    "dns",
                    MessageText.quote(this.dns) + " is not a DNS name",
                    "Give one such as web.shop.svc.cluster.local, and its port as port");
        }
        this.port = port == null ? null : Require.between("port", port.intValue(), 1, 65_535);
        this.every = Require.between("every", requireNonNullElse(every, 2.0).doubleValue(), 0.1, 3600);
        this.workers = Require.between("workers", requireNonNullElse(workers, 1).intValue(), 1, Limits.WORKERS);
    }

    /** Whether the other settings look up the same servers. */
    public boolean sameName(@Nullable DiscoverySettings other) {
        return other != null && dns.equals(other.dns) && Objects.equals(port, other.port);
    }
}
