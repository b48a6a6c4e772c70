package io.usher.fleet;

import static java.util.Objects.requireNonNullElse;

import io.netty.util.NetUtil;
import io.usher.catalog.ServerDiscovery;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.support.TaskUtils;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.Lookup;
import org.xbill.DNS.Name;
import org.xbill.DNS.Resolver;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;

/** Finds servers by DNS. It asks anew each time, since a record's time to live is often longer than a pod's notice. */
public final class DnsDiscovery implements ServerDiscovery, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(DnsDiscovery.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    /** A lookup blocks its thread, so a few let other names go on while one name's server does not answer. */
    private static final int THREADS = 4;

    private final @Nullable InetSocketAddress server;
    private final ScheduledExecutorService threads =
            Executors.newScheduledThreadPool(THREADS, task -> new Thread(task, "discovery"));

    /** @param server HOST or HOST:PORT; null for this machine's own DNS servers */
    public DnsDiscovery(@Nullable String server) {
        this.server = server == null ? null : address("usher.dns-server", server);
    }

    /** Reads HOST or HOST:PORT as the address of a DNS server. */
    public static InetSocketAddress address(String field, String text) {
        try {
            URI parts = new URI("dns://" + text.strip());
            InetSocketAddress address = new InetSocketAddress(
                    parts.getHost(), parts.getPort() < 0 ? SimpleResolver.DEFAULT_PORT : parts.getPort());
            if (!address.isUnresolved()) {
                return address;
            }
        } catch (URISyntaxException | IllegalArgumentException malformed) {
            LOG.debug("Not an address", malformed);
        }
        throw new InvalidInputException(
                field,
                MessageText.quote(text) + " is not the address of a DNS server",
                "Give one such as 10.96.0.10:53");
    }

    @Override
    public Runnable watch(DiscoverySettings settings, Consumer<List<String>> listener) {
        Watch watch = new Watch(settings);
        Future<?> polling = threads.scheduleWithFixedDelay(
                TaskUtils.decorateTaskWithErrorHandler(() -> watch.poll().ifPresent(listener), null, true),
                0,
                (long) (1000 * settings.every()),
                TimeUnit.MILLISECONDS);
        return () -> polling.cancel(false);
    }

    /**
     * @param fullName the name with the search domain under which it has records; null if it has none
     * @param addresses none if there is no answer
     */
    public record Answer(@Nullable String fullName, List<String> addresses) {}

    /** The servers as they are now. */
    public Answer lookUp(DiscoverySettings settings) {
        Watch watch = new Watch(settings);
        List<String> addresses = watch.find();
        return new Answer(watch.fullName, addresses);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private final class Watch {
        private final DiscoverySettings settings;
        private final Resolver resolver = server == null ? new ExtendedResolver() : new SimpleResolver(server);

        /**
         * By name and type: the answers of the last poll, which stand in for those that fail, and those of this one.
         */
        private Map<String, List<org.xbill.DNS.Record>> before = Map.of();

        private Map<String, List<org.xbill.DNS.Record>> answers = new HashMap<>();
        private List<String> addresses = List.of();
        private @Nullable String fault;
        private @Nullable String fullName;
        private boolean warned;

        Watch(DiscoverySettings settings) {
            this.settings = settings;
            resolver.setTimeout(TIMEOUT);
        }

        private List<String> find() {
            before = answers;
            answers = new HashMap<>();
            fault = null;
            return (settings.port() == null ? services() : hosts(settings.dns(), settings.port()))
                    .distinct()
                    .sorted()
                    .limit(Limits.SERVERS)
                    .toList();
        }

        /** The addresses, if they have changed. */
        Optional<List<String>> poll() {
            List<String> found = find();
            boolean failed = found.isEmpty() || fault != null;
            if (failed && !warned) {
                LOG.warn(
                        "The lookup of {} failed, so its servers stay as they are: {}",
                        settings.dns(),
                        requireNonNullElse(fault, "it has no records"));
            }
            warned = failed;
            if (found.isEmpty() || found.equals(addresses)) {
                return Optional.empty();
            }
            addresses = found;
            return Optional.of(found);
        }

        /** Records of a later priority are spares, for when the first ones are gone. */
        private Stream<String> services() {
            List<SRVRecord> records = ask(settings.dns(), Type.SRV).stream()
                    .map(SRVRecord.class::cast)
                    .toList();
            int first = records.stream().mapToInt(SRVRecord::getPriority).min().orElse(0);
            return records.stream()
                    .filter(record -> record.getPriority() == first)
                    .flatMap(record -> hosts(record.getTarget().toString(), record.getPort()));
        }

        /** A server may have both kinds of record, and must count once. So AAAA records count only by themselves. */
        private Stream<String> hosts(String name, int port) {
            List<org.xbill.DNS.Record> four = ask(name, Type.A);
            return (four.isEmpty()
                            ? ask(name, Type.AAAA).stream().map(record -> ((AAAARecord) record).getAddress())
                            : four.stream().map(record -> ((ARecord) record).getAddress()))
                    .map(ip -> NetUtil.toSocketAddressString(new InetSocketAddress(ip, port)));
        }

        private List<org.xbill.DNS.Record> ask(String name, int type) {
            return answers.computeIfAbsent(name + " " + type, key -> {
                try {
                    Lookup lookup = new Lookup(name, type);
                    lookup.setResolver(resolver);
                    lookup.setCache(null);
                    org.xbill.DNS.Record[] records = lookup.run();
                    if (records != null) {
                        if (name.equals(settings.dns())) {
                            Name[] aliases = lookup.getAliases();
                            fullName = (aliases.length > 0 ? aliases[0] : records[0].getName()).toString(true);
                        }
                        return List.of(records);
                    }
                    if (lookup.getResult() == Lookup.HOST_NOT_FOUND || lookup.getResult() == Lookup.TYPE_NOT_FOUND) {
                        return List.of();
                    }
                    // Some servers refuse a type that they have no records of, which is no failure.
                    fault = type != Type.AAAA
                                    || !before.getOrDefault(key, List.of()).isEmpty()
                            ? lookup.getErrorString()
                            : fault;
                } catch (TextParseException malformed) {
                    fault = malformed.getMessage();
                }
                return before.getOrDefault(key, List.of());
            });
        }
    }
}
