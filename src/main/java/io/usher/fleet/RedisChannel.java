package io.usher.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.usher.live.job.FleetEvent;
import io.usher.model.validation.InvalidInputException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;

/** The Redis that a fleet shares: a channel for its messages, and a hash that keeps its drains. */
final class RedisChannel implements AutoCloseable {
    /** The first connection of a process loads many classes, and may shake hands for TLS. */
    private static final Duration TIMEOUT = Duration.ofSeconds(2);

    /** Drains outlive a restart of the whole fleet, but not a fleet that is gone for good. */
    private static final Duration DRAINS_KEPT = Duration.ofDays(7);

    private static final byte[] DRAINS = "usher:drains".getBytes(UTF_8);

    private final RedisURI uri;
    private final RedisClient client;
    private final byte[] channel;

    RedisChannel(String url) {
        try {
            // A password with an odd character in it would otherwise be taken for a part of the host, and be logged.
            URI parts = new URI(url.strip());
            if (url.contains("@")
                    && (parts.getRawAuthority() == null
                            || StringUtils.countMatches(parts.getRawAuthority(), '@') != 1)) {
                throw new URISyntaxException("", "the password is not encoded");
            }
            uri = RedisURI.create(parts);
        } catch (URISyntaxException | RuntimeException malformed) {
            // The cause would repeat the URL, password and all.
            throw new InvalidInputException(
                    "usher.redis",
                    "is not the URL of a Redis",
                    "Give redis://HOST:PORT, or rediss://USER:PASSWORD@HOST:PORT/DATABASE for TLS, with any odd characters in the password percent-encoded");
        }

        uri.setTimeout(TIMEOUT);
        // Redis has one set of channels for all its databases, so the name keeps fleets apart.
        channel = ("usher:events:" + uri.getDatabase()).getBytes(UTF_8);
        client = RedisClient.create(uri);
        client.setOptions(ClientOptions.builder()
                .autoReconnect(false)
                .socketOptions(SocketOptions.builder().connectTimeout(TIMEOUT).build())
                .build());
    }

    /** Its host and port, and never its password. */
    String address() {
        return uri.getHost() == null ? "its socket" : uri.getHost() + ":" + uri.getPort();
    }

    /** @param listener takes each message, this instance's own included, on a thread of the client's */
    Connection connect(Consumer<byte[]> listener) {
        StatefulRedisPubSubConnection<byte[], byte[]> in = client.connectPubSub(ByteArrayCodec.INSTANCE);
        try {
            in.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void message(byte[] name, byte[] message) {
                    listener.accept(message);
                }
            });
            in.sync().subscribe(channel);
            return new Connection(in, client.connect(ByteArrayCodec.INSTANCE));
        } catch (RuntimeException failure) {
            in.close();
            throw failure;
        }
    }

    @Override
    public void close() {
        client.shutdown(Duration.ZERO, TIMEOUT);
    }

    /**
     * A pair of connections, since one that has subscribed can do nothing else. Commands that are sent and not waited
     * for show their failure by a missing echo.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    final class Connection implements AutoCloseable {
        private final StatefulRedisPubSubConnection<byte[], byte[]> in;
        private final StatefulRedisConnection<byte[], byte[]> out;

        private Connection(
                StatefulRedisPubSubConnection<byte[], byte[]> in, StatefulRedisConnection<byte[], byte[]> out) {
            this.in = in;
            this.out = out;
        }

        boolean isOpen() {
            return in.isOpen() && out.isOpen();
        }

        void publish(byte[] message) {
            out.async().publish(channel, message);
        }

        /** Passes on the drains that are kept, on a thread of the client's. */
        void readDrains(Consumer<FleetMessage.Entry> listener) {
            out.async()
                    .hvals(DRAINS)
                    .thenAccept(values -> values.forEach(
                            value -> listener.accept(FleetMessage.JSON.readValue(value, FleetMessage.Entry.class))));
        }

        void keepDrain(String system, FleetEvent.Drain drain) {
            out.async()
                    .hset(
                            DRAINS,
                            (system + " " + drain.server()).getBytes(UTF_8),
                            FleetMessage.JSON.writeValueAsBytes(new FleetMessage.Entry(system, drain)));
            out.async().expire(DRAINS, DRAINS_KEPT);
        }

        @Override
        public void close() {
            in.close();
            out.close();
        }
    }
}
