package io.usher.proxy;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.usher.api.AccessControl;
import io.usher.catalog.Catalog;
import io.usher.model.text.ThrottledWarning;
import io.usher.model.validation.InvalidInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.DatagramChannel;
import java.nio.channels.UnresolvedAddressException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/** Takes completions over UDP, on a thread of its own. A bad datagram is counted, and logged now and then. */
public final class UdpCompletionListener implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(UdpCompletionListener.class);

    /** The system caps this at net.core.rmem_max. Its default buffer loses datagrams in a burst. */
    private static final int RECEIVE_BUFFER = 8 << 20;

    /** In a dense stream, being woken for each datagram costs more than reading it, so a few are let gather. */
    private static final long GATHER_NANOS = 200_000;

    private static final long SLEPT_NANOS = 10_000;

    private final Catalog catalog;
    private final AccessControl access;
    private final Counter rejected;
    private final HostNameLookup hostNames = new HostNameLookup();
    private final ThrottledWarning dropped =
            new ThrottledWarning(System::nanoTime, why -> LOG.warn("A UDP completion was dropped: {}", why));
    private @Nullable DatagramChannel channel;

    public UdpCompletionListener(Catalog catalog, AccessControl access, MeterRegistry meters) {
        this.catalog = catalog;
        this.access = access;
        rejected = Counter.builder("usher.datagrams.rejected")
                .description("UDP completions that could not be used")
                .register(meters);
    }

    public synchronized void open(InetSocketAddress address) {
        try {
            DatagramChannel opened = DatagramChannel.open();
            channel = opened;
            opened.setOption(StandardSocketOptions.SO_RCVBUF, RECEIVE_BUFFER).bind(address);
            Thread thread = new Thread(() -> listen(opened), "completions");
            thread.setDaemon(true);
            thread.start();
        } catch (IOException | UnresolvedAddressException error) {
            throw new InvalidInputException(
                    "usher.udp-address",
                    "UDP " + address + " cannot be opened: " + error.getMessage(),
                    "Use another server.port, or an address of this machine");
        }
    }

    private void listen(DatagramChannel opened) {
        ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
        while (opened.isOpen()) {
            try {
                long asked = System.nanoTime();
                InetSocketAddress sender = (InetSocketAddress) opened.receive(buffer.clear());
                long waited = System.nanoTime() - asked;
                CompletionMessage.entries(buffer.array(), buffer.position())
                        .forEach(line -> take(line, sender.getAddress()));
                if (waited > SLEPT_NANOS && waited < GATHER_NANOS) {
                    LockSupport.parkNanos(GATHER_NANOS);
                }
            } catch (ClosedChannelException closed) {
                return;
            } catch (IOException | RuntimeException | OutOfMemoryError failure) {
                reject(String.valueOf(failure.getMessage()));
            }
        }
    }

    private void take(JsonNode entry, InetAddress sender) {
        try {
            CompletionMessage line = CompletionMessage.of(entry);
            if (access.admits(sender, line.token())) {
                catalog.tracked(line.system())
                        .complete(hostNames.named(line.completion(), catalog.serving(line.system())));
            } else {
                reject("it is from " + sender.getHostAddress() + ", and has no valid token");
            }
        } catch (RuntimeException unusable) {
            // Whatever is wrong with one entry, the rest of its datagram still count.
            reject(String.valueOf(unusable.getMessage()));
        }
    }

    private void reject(String why) {
        rejected.increment();
        dropped.warn(why);
    }

    @Override
    public synchronized void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
    }
}
