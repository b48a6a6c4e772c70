package io.usher.relay;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.ForwardedFor;
import io.usher.model.server.Address;
import io.usher.model.server.Server;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the connections of one system's relay share, whichever event loop they are on. */
final class Relay {
    final String system;
    final RelaySettings settings;
    final ListenSocket socket;
    final Catalog catalog;
    final LongSupplier clock;
    final RelayProblems problems;
    final ForwardedFor forwardedFor;
    final AtomicInteger connections = new AtomicInteger();

    /** The requests that a server still has, although their clients have left. */
    final AtomicInteger abandoned = new AtomicInteger();

    /** Why it cannot serve, or null if it can. */
    volatile @Nullable String fault = "It has not opened yet.";

    /** Whether a request has found no server, so that the {@link Acceptor} is to try them. */
    volatile boolean doubted;

    /** Whether the service is shutting down. */
    volatile boolean stopping;

    /** @param clock in nanoseconds */
    Relay(
            String system,
            RelaySettings settings,
            ListenSocket socket,
            Catalog catalog,
            MeterRegistry meters,
            LongSupplier clock) {
        this.system = system;
        this.settings = settings;
        this.socket = socket;
        this.catalog = catalog;
        this.clock = clock;
        problems = new RelayProblems(system, meters, clock);
        forwardedFor = new ForwardedFor(clock, problems::warn);
        Gauge.builder("usher.relay.connections", connections, AtomicInteger::get)
                .description("Connections that clients have open to a relay")
                .tag("system", system)
                .register(meters);
        Gauge.builder("usher.relay.serving", this, relay -> relay.fault == null ? 1 : 0)
                .description("1 while a relay can serve, and 0 while it leaves all requests to its proxy's backups")
                .tag("system", system)
                .register(meters);
    }

    boolean takesClients() {
        return takesClients(fault);
    }

    /** A first proxy has no backups, so its clients are better off with an error page than with a refusal. */
    boolean takesClients(@Nullable String withFault) {
        return withFault == null || Boolean.FALSE.equals(settings.behindProxy());
    }

    /** The addresses of the servers that may be given a job, or of all if every one is drained. */
    List<Address> servers() {
        Set<String> drained = catalog.tracked(system).tracker().drains().stream()
                .filter(FleetEvent.Drain::drained)
                .map(FleetEvent.Drain::server)
                .collect(Collectors.toSet());
        List<Server> all = catalog.serving(system).definition().servers();
        List<Server> open =
                all.stream().filter(server -> !drained.contains(server.id())).toList();
        return (open.isEmpty() ? all : open)
                .stream()
                        .flatMap(server -> Address.parse(server.address()).stream())
                        .toList();
    }
}
