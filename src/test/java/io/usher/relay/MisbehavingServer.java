package io.usher.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/**
 * A server for thousands of connections, which does what a request's path says: /KIND/BYTES/TEXT. A whole reply is that
 * text, and then dots up to that many bytes.
 */
final class MisbehavingServer implements AutoCloseable {
    /** The test's process keeps only so many hung sockets whose relay has gone, since it has a limit too. */
    private static final int MOST_HUNG = 6000;

    private static final ByteBuf DOTS = Unpooled.unreleasableBuffer(
            Unpooled.directBuffer().writeBytes(".".repeat(1 << 20).getBytes(ISO_8859_1)));

    /** How often each path has been POSTed to. */
    final Map<String, Integer> posts = new ConcurrentHashMap<>();

    /** The answers that the test is to give when it chooses. */
    final Queue<Runnable> late = new ConcurrentLinkedQueue<>();

    private final EventLoopGroup thread = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final Queue<Channel> hung = new ArrayDeque<>();
    private final Channel listener = new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childOption(ChannelOption.SO_SNDBUF, 32 << 10)
            .childHandler(new ChannelInitializer<>() {
                @Override
                protected void initChannel(Channel channel) {
                    channel.pipeline().addLast(new HttpRequestDecoder(1 << 17, 1 << 17, 1 << 17), new Handler());
                }
            })
            .bind("127.0.0.1", 0)
            .syncUninterruptibly()
            .channel();

    static String body(int bytes, String text) {
        return text + ".".repeat(Math.max(0, bytes - text.length()));
    }

    String address() {
        return "127.0.0.1:" + ((InetSocketAddress) listener.localAddress()).getPort();
    }

    private final class Handler extends SimpleChannelInboundHandler<HttpObject> {
        private HttpRequest request;
        private boolean hangs;

        @Override
        protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
            if (message.decoderResult().isFailure()) {
                context.close();
            } else if (message instanceof HttpRequest head) {
                request = head;
            } else if (message instanceof LastHttpContent) {
                if (request.method().name().equals("POST")) {
                    posts.merge(request.uri(), 1, Integer::sum);
                }
                String[] path = request.uri().split("/");
                answer(context.channel(), path[1], Math.max(Integer.parseInt(path[2]), path[3].length()), path[3]);
            }
        }

        private void answer(Channel channel, String kind, int bytes, String text) {
            if (kind.equals("late")) {
                late.add(() -> answer(channel, "ok", bytes, text));
                return;
            }
            if (kind.equals("hang")) {
                hangs = true;
                hung.add(channel);
                if (hung.size() > MOST_HUNG) {
                    hung.remove().close();
                }
                return;
            }
            if (!kind.equals("drop")) {
                int promised = kind.equals("short") || kind.equals("reset") ? bytes + 1 : bytes;
                channel.write(Unpooled.copiedBuffer(
                        "HTTP/1.1 200 OK\r\nContent-Length: " + promised + "\r\n\r\n" + text, ISO_8859_1));
                for (int left = bytes - text.length(); left > 0; left -= DOTS.readableBytes()) {
                    channel.write(DOTS.slice(0, Math.min(left, DOTS.readableBytes())));
                }
            }
            if (kind.equals("reset")) {
                channel.config().setOption(ChannelOption.SO_LINGER, 0);
            }
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER)
                    .addListener(
                            kind.equals("ok") ? ChannelFutureListener.CLOSE_ON_FAILURE : ChannelFutureListener.CLOSE);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof ChannelInputShutdownEvent && !hangs) {
                context.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable reset) {
            context.close();
        }
    }

    /** Closes the connections on which it hangs. */
    void giveUp() {
        thread.submit(() -> {
                    hung.forEach(Channel::close);
                    hung.clear();
                })
                .syncUninterruptibly();
    }

    @Override
    public void close() {
        thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
