package io.usher.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.usher.relay.protocol.Part;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A socket to a client or a server, which gives {@link Part}s. It works on the channel under Vert.x's socket, whose
 * own queues keep up to a megabyte each way and copy it to the heap. It is used only on its event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A socket that fails is closed, and the listener hears of that.
final class Connection extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(Connection.class);

    private final Channel channel;
    private final ChannelHandlerContext context;
    private @Nullable ChannelHandler reader;
    private @Nullable Listener listener;
    private final Runnable flushNow = this::flushNow;
    private @Nullable ChannelFuture lastWrite;
    private boolean flushAsked;
    private boolean failed;

    interface Listener {
        void read(Part part);

        /** All that has come for now has been read. */
        default void readComplete() {}

        /** The connection is no longer {@link #full}. */
        default void drained() {}

        void closed();
    }

    Connection(NetSocket socket) {
        ChannelHandlerContext vertx = ((NetSocketInternal) socket).channelHandlerContext();
        channel = vertx.channel();
        context = channel.pipeline().addBefore(vertx.name(), "parts", this).context(this);
    }

    /** A server may answer and close without reading all that it is sent. A failed write must not lose that answer. */
    Connection readingAfterFailedWrites() {
        channel.config().setOption(ChannelOption.AUTO_CLOSE, false);
        return this;
    }

    /** From now on, this reader makes the parts and this listener takes them. */
    void readWith(ChannelHandler next, Listener taker) {
        listener = taker;
        if (reader == null) {
            channel.pipeline().addBefore(context.name(), "reader", next);
        } else {
            channel.pipeline().replace(reader, "reader", next);
        }
        reader = next;
    }

    /** Nobody wants what else comes, so any part closes the connection. */
    void expectNothing() {
        listener = null;
        reading(true);
    }

    /** Null on a Unix socket. */
    @Nullable
    InetAddress peer() {
        return channel.remoteAddress() instanceof InetSocketAddress remote ? remote.getAddress() : null;
    }

    boolean open() {
        return channel.isActive();
    }

    void reading(boolean on) {
        if (channel.config().isAutoRead() != on) {
            channel.config().setAutoRead(on);
        }
    }

    /** Whether so much waits to be sent that no more should be written. */
    boolean full() {
        return !channel.isWritable();
    }

    void write(ByteBuf bytes) {
        lastWrite = context.write(bytes);
    }

    /** Whether anything that was written is still to be sent. */
    boolean sending() {
        return lastWrite != null && !lastWrite.isDone();
    }

    /** Whether it ended with an error, such as a reset. */
    boolean failed() {
        return failed;
    }

    /** Has it end with a reset. Otherwise a reply that ends with its connection would look whole. */
    void fail() {
        failed = true;
        if (open()) {
            channel.config().setOption(ChannelOption.SO_LINGER, 0);
        }
    }

    /**
     * Sends what has been written, once the event loop has read all that is ready. A peer with several connections is
     * then woken once for them all.
     */
    void flush() {
        if (!flushAsked) {
            flushAsked = true;
            context.executor().execute(flushNow);
        }
    }

    private void flushNow() {
        flushAsked = false;
        context.flush();
    }

    /** Sends what has been written, and then tells the peer that no more will come. Reading goes on. */
    void endOutput() {
        context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> {
            if (channel instanceof DuplexChannel duplex && sent.isSuccess() && !failed) {
                duplex.shutdownOutput();
            } else {
                close();
            }
        });
    }

    void closeWhenSent() {
        context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
    }

    void close() {
        context.close();
    }

    @Override
    public void channelRead(ChannelHandlerContext unused, Object message) {
        if (listener == null) {
            ((Part) message).discard();
            close();
        } else {
            listener.read((Part) message);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext unused) {
        if (listener != null) {
            listener.readComplete();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext unused) {
        if (listener != null && !full()) {
            listener.drained();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext unused) {
        if (listener != null) {
            listener.closed();
        }
        context.fireChannelInactive();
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
