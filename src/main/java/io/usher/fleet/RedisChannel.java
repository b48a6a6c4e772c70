package io.usher.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisReadOnlyException;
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
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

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
        // Redis has one set of channels for all its databases, so the name keeps fleets apart. It also has the
        // version of the messages, so that no instance hears what it cannot read.
        channel = ("usher:events:v2:" + uri.getDatabase()).getBytes(UTF_8);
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
     * A pair of connections, since one that has subscribed can do nothing else. No command is waited for, so one that
     * Redis refuses shows later, in {@link #refusal} or {@link #drainsRefusal}.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    final class Connection implements AutoCloseable {
        private final StatefulRedisPubSubConnection<byte[], byte[]> in;
        private final StatefulRedisConnection<byte[], byte[]> out;

        private volatile @Nullable String refusal;
        private volatile @Nullable String drainsRefusal;

        private Connection(
                StatefulRedisPubSubConnection<byte[], byte[]> in, StatefulRedisConnection<byte[], byte[]> out) {
            this.in = in;
            this.out = out;
        }

        boolean isOpen() {
            return in.isOpen() && out.isOpen();
        }

        void publish(byte[] message) {
            out.async().publish(channel, message).whenComplete((heard, failure) -> {
                if (failure instanceof RedisCommandExecutionException) {
                    refusal = "refuses to publish (" + failure.getMessage() + ")";
                }
            });
        }

        /** Why no other instance would hear this one, if Redis has said so. */
        @Nullable
        String refusal() {
            return refusal;
        }

        /** Why drains cannot be kept, if Redis has said so. A node of a cluster may pass messages and keep none. */
        @Nullable
        String drainsRefusal() {
            return drainsRefusal;
        }

        /** Renews the drains. A replica echoes messages that go no further, and shows itself by refusing this write. */
        void renewDrains() {
            aboutDrains(out.async().expire(DRAINS, DRAINS_KEPT));
        }

        private <T> CompletionStage<T> aboutDrains(CompletionStage<T> command) {
            return command.whenComplete((result, failure) -> {
                if (failure instanceof RedisReadOnlyException) {
                    refusal = "is a replica, whose messages do not reach its primary";
                } else if (failure instanceof RedisCommandExecutionException && drainsRefusal == null) {
                    drainsRefusal = failure.getMessage();
                }
            });
        }

        /** Passes on the drains that are kept, on a thread of the client's. */
        void readDrains(Consumer<FleetMessage.Entry> listener) {
            aboutDrains(out.async().hvals(DRAINS))
                    .thenAccept(values -> values.forEach(
                            value -> listener.accept(FleetMessage.JSON.readValue(value, FleetMessage.Entry.class))));
        }

        void keepDrain(String system, FleetEvent.Drain drain) {
            aboutDrains(out.async()
                    .hset(
                            DRAINS,
                            (system + " " + drain.server()).getBytes(UTF_8),
                            FleetMessage.JSON.writeValueAsBytes(new FleetMessage.Entry(system, drain))));
            renewDrains();
        }

        @Override
        public void close() {
            in.close();
            out.close();
        }
    }
}
