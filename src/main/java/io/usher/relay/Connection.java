package io.usher.relay;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.PreferHeapByteBufAllocator;
import io.netty.channel.RecvByteBufAllocator;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A socket to a client or a server. It is used only on its event loop. Its buffers are on the heap and in no pool, so
 * that what it keeps can be counted exactly, and no thread ever waits for Java to free memory outside the heap.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A socket that fails is closed, and the listener hears of that.
final class Connection extends ChannelInboundHandlerAdapter {
    /** The heap that an idle one takes, with Java's and Netty's objects and those of its listener. */
    static final long BYTES = 2100;

    /** The kernel would keep megabytes for each reader that stalls. Within a site, this much fills the link. */
    static final int KERNEL_BUFFER = 128 << 10;

    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    /** It reads and writes this much at a time, so that is about what a stream keeps whose reader has stalled. */
    private static final int BLOCK = 16 << 10;

    private static final ByteBufAllocator HEAP = new PreferHeapByteBufAllocator(new UnpooledByteBufAllocator(false));
    private static final RecvByteBufAllocator READS =
            new AdaptiveRecvByteBufAllocator(512, 2048, BLOCK).maxMessagesPerRead(16);

    private final Channel channel;
    private final Runnable flushNow = this::flushNow;
    private @Nullable Listener listener;

    /** What has been written, and not yet offered to the kernel. */
    private @Nullable ByteBuf written;

    /** The memory of what the kernel had no room for. */
    private long unsent;

    private boolean flushAsked;
    private boolean failed;
    private boolean used;

    interface Listener {
        void read(ByteBuf bytes);

        /** The connection is no longer {@link #full}. */
        void drained();

        /** The peer will send no more, but may still read. Only a client's connection stays open then. */
        default void inputEnded() {}

        void closed();
    }

    Connection(Channel channel) {
        this.channel = channel;
        channel.config().setAllocator(HEAP).setRecvByteBufAllocator(READS);
        channel.pipeline().addLast("relay", this);
    }

    /** @param next null if nobody wants what else comes, so that any byte closes the connection */
    void listen(@Nullable Listener next) {
        listener = next;
        reading(true);
    }

    /** Whether anything has been read from it. */
    boolean used() {
        return used;
    }

    boolean open() {
        return channel.isOpen();
    }

    void reading(boolean on) {
        if (channel.config().isAutoRead() != on) {
            channel.config().setAutoRead(on);
        }
    }

    /** Whether the peer is behind with reading, so that no more should be written. */
    boolean full() {
        return unsent > 0;
    }

    /** In bytes of heap. */
    long kept() {
        return BYTES + unsent + (written == null ? 0 : written.capacity());
    }

    /**
     * Sends a copy of these bytes, once there is a block of them or the event loop has read all that is ready. A peer
     * with several connections is then woken once for them all.
     */
    void write(ByteBuf bytes) {
        int length = bytes.readableBytes();
        written = (written == null ? Unpooled.buffer(length) : written).writeBytes(bytes, bytes.readerIndex(), length);
        if (written.readableBytes() >= BLOCK) {
            send();
        } else if (!flushAsked) {
            flushAsked = true;
            channel.eventLoop().execute(flushNow);
        }
    }

    private void flushNow() {
        flushAsked = false;
        if (written != null) {
            send();
        }
    }

    @CanIgnoreReturnValue
    private ChannelFuture send() {
        ByteBuf bytes = written == null ? Unpooled.EMPTY_BUFFER : written;
        written = null;
        int memory = bytes.capacity();
        ChannelFuture sent = channel.writeAndFlush(bytes);
        if (!sent.isDone()) {
            unsent += memory;
            sent.addListener(done -> {
                unsent -= memory;
                if (unsent == 0 && listener != null && open()) {
                    listener.drained();
                }
            });
        }
        return sent;
    }

    /** Whether it ended with an error, such as a reset. */
    boolean failed() {
        return failed;
    }

    /** Has it end with a reset. Otherwise a reply that ends with its connection would look whole. */
    void fail() {
        failed = true;
        set(ChannelOption.SO_LINGER, 0);
    }

    void set(ChannelOption<Integer> option, int value) {
        try {
            channel.config().setOption(option, value);
        } catch (ChannelException closed) {
            LOG.trace("The socket has gone", closed);
        }
    }

    /** Sends what has been written, and then tells the peer that no more will come. Reading goes on. */
    void endOutput() {
        send().addListener(sent -> {
            if (sent.isSuccess() && !failed) {
                ((DuplexChannel) channel).shutdownOutput();
            } else {
                close();
            }
        });
    }

    void closeWhenSent() {
        send().addListener(ChannelFutureListener.CLOSE);
    }

    void close() {
        written = null;
        channel.close();
    }

    @Override
    public void channelRead(ChannelHandlerContext unused, Object bytes) {
        used = true;
        if (listener == null) {
            close();
        } else {
            listener.read((ByteBuf) bytes);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext unused, Object event) {
        if (event instanceof ChannelInputShutdownEvent && listener != null) {
            listener.inputEnded();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext unused) {
        if (listener != null) {
            listener.closed();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext unused, Throwable failure) {
        failed = true;
        if (!(failure instanceof IOException)) {
            LOG.error("A connection of a relay failed", failure);
        }
        close();
    }
}
