package io.usher.bench;

import io.usher.replay.EventLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.function.IntConsumer;

/**
 * HTTP clients and their timers on one thread, on the real clock. A thread for each of the thousands that wait in an
 * overload would take the cores from what is measured.
 */
final class SocketLoop {
    /** Its time is in seconds since this object was made. */
    final EventLoop timers = new EventLoop();

    private final long start = System.nanoTime();
    private final Selector selector = Selector.open();
    private final ByteBuffer bytes = ByteBuffer.allocateDirect(4096);
    private int open;

    private record Fetch(SocketChannel channel, String target, IntConsumer onEnd) {}

    SocketLoop() throws IOException {}

    double now() {
        return (System.nanoTime() - start) / 1e9;
    }

    /** Passes on the status as soon as the reply begins, or 0 if none has within the patience. */
    void get(String from, InetSocketAddress to, String target, double patience, IntConsumer onEnd) {
        try {
            SocketChannel channel = SocketChannel.open().bind(new InetSocketAddress(from, 0));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_CONNECT);
            Fetch fetch = new Fetch(channel, target, onEnd);
            channel.keyFor(selector).attach(fetch);
            open++;
            timers.at(now() + patience, () -> end(fetch, 0));
            channel.connect(to);
            proceed(channel.keyFor(selector));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void proceed(SelectionKey key) {
        Fetch fetch = (Fetch) key.attachment();
        try {
            if (key.interestOps() == SelectionKey.OP_READ) {
                int read = fetch.channel.read(bytes.clear());
                if (read != 0) {
                    end(
                            fetch,
                            read < 12
                                    ? 0
                                    : Integer.parseInt(StandardCharsets.US_ASCII
                                            .decode(bytes.limit(12).position(9))
                                            .toString()));
                }
            } else if (fetch.channel.finishConnect()) {
                fetch.channel.write(StandardCharsets.US_ASCII.encode(
                        "GET " + fetch.target + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n"));
                key.interestOps(SelectionKey.OP_READ);
            }
        } catch (IOException failure) {
            end(fetch, 0);
        }
    }

    private void end(Fetch fetch, int status) {
        if (fetch.channel.isOpen()) {
            try {
                fetch.channel.close();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            open--;
            fetch.onEnd.accept(status);
        }
    }

    /** Runs for this many seconds, and then until no request is open. */
    void run(double seconds) throws IOException {
        try (selector) {
            while (now() < seconds || open > 0) {
                selector.select(this::proceed, (long) Math.max(1, Math.min(100, 1000 * (timers.nextDue() - now()))));
                timers.runUntil(now());
            }
        }
    }
}
