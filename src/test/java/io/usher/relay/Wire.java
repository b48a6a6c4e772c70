package io.usher.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.usher.testing.WebApplication;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** One end of a connection, on which a test plays the client or the server byte for byte. */
record Wire(Socket socket, PushbackInputStream in) implements AutoCloseable {
    /** This only keeps a broken build from hanging. */
    private static final int TIMEOUT_MILLIS = 20_000;

    static ServerSocket listen() throws IOException {
        ServerSocket listener = new ServerSocket(0, 4096, InetAddress.getLoopbackAddress());
        listener.setSoTimeout(TIMEOUT_MILLIS);
        return listener;
    }

    static String address(ServerSocket listener) {
        return "127.0.0.1:" + listener.getLocalPort();
    }

    static Wire from(String address, int port) throws IOException {
        return of(new Socket("127.0.0.1", port, InetAddress.getByName(address), 0));
    }

    static Wire to(int port) throws IOException {
        return of(new Socket("127.0.0.1", port));
    }

    /**
     * The next connection that brings a request. With the others, the relay only finds out that the server is there.
     */
    static Wire accept(ServerSocket listener) throws IOException {
        while (true) {
            Wire next = of(listener.accept());
            int first = next.in.read();
            if (first >= 0) {
                next.in.unread(first);
                return next;
            }
            next.close();
        }
    }

    private static Wire of(Socket socket) throws IOException {
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.setTcpNoDelay(true);
        return new Wire(socket, new PushbackInputStream(socket.getInputStream()));
    }

    /** Sends lines, each with the ending that HTTP needs. */
    Wire send(String lines) throws IOException {
        return raw(lines.replace("\n", "\r\n"));
    }

    Wire raw(String bytes) throws IOException {
        socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        return this;
    }

    String until(String end) throws IOException {
        return WebApplication.readUntil(in, end.replace("\n", "\r\n")).replace("\r\n", "\n");
    }

    /** A head, in which the time of arrival stands as T. */
    String head() throws IOException {
        return until("\n\n").replaceFirst("t=\\d{13}\n", "T\n");
    }

    String bytes(int count) throws IOException {
        return new String(in.readNBytes(count), ISO_8859_1);
    }

    /** All that comes until the other end closes. */
    String rest() throws IOException {
        return bytes(Integer.MAX_VALUE);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
