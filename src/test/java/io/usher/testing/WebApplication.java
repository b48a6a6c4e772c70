package io.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A small web application on raw sockets, which does what real ones do: it upgrades, streams, drops connections and
 * takes uploads.
 */
public final class WebApplication implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 256, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();

    /** The request line of each request that has come. */
    public final List<String> requests = new CopyOnWriteArrayList<>();

    /** A stream sends its second part once this has a permit. */
    public final Semaphore proceed = new Semaphore(0);

    public WebApplication() throws IOException {
        threads.submit(() -> {
            while (true) {
                Socket socket = listener.accept();
                threads.submit(() -> serve(socket));
            }
        });
    }

    public int port() {
        return listener.getLocalPort();
    }

    /** Reads up to and including this text, or to the end of the stream. */
    public static String readUntil(InputStream in, String end) throws IOException {
        StringBuilder text = new StringBuilder();
        for (int next = in.read();
                next >= 0;
                next = text.indexOf(end, text.length() - end.length()) >= 0 ? -1 : in.read()) {
            text.append((char) next);
        }
        return text.toString();
    }

    private Void serve(Socket socket) throws IOException, InterruptedException {
        try (socket) {
            InputStream in = socket.getInputStream();
            OutputStream out = socket.getOutputStream();
            String head = readUntil(in, "\r\n\r\n");
            requests.add(head.lines().findFirst().orElse(""));
            if (head.toLowerCase(Locale.ROOT).contains("expect: 100-continue")) {
                out.write("HTTP/1.1 100 Continue\r\n\r\n".getBytes(UTF_8));
            }
            Matcher length = Pattern.compile("(?i)content-length: (\\d+)").matcher(head);
            int bytes = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0).length;
            String path = head.split(" ")[1];
            if (path.equals("/socket") && head.toLowerCase(Locale.ROOT).contains("upgrade: websocket")) {
                out.write(
                        "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo=\r\n\r\n"
                                .getBytes(UTF_8));
                in.transferTo(out);
            } else if (path.startsWith("/stream")) {
                stream(path, out);
            } else if (!path.equals("/drop")) {
                String body = head + bytes + " bytes";
                out.write(("HTTP/1.1 " + (path.equals("/fail") ? 500 : 200)
                                + " X\r\nConnection: close\r\nContent-Length: " + body.length() + "\r\n\r\n" + body)
                        .getBytes(UTF_8));
            }
        }
        return null;
    }

    /** The path says how the body is framed, and whether it is cut short or goes on until the client leaves. */
    private void stream(String path, OutputStream out) throws IOException, InterruptedException {
        boolean chunked = path.contains("chunked");
        String framing =
                chunked ? "Transfer-Encoding: chunked\r\n" : path.contains("sized") ? "Content-Length: 10\r\n" : "";
        out.write(
                ("HTTP/1.1 200 OK\r\nConnection: close\r\n" + framing + "\r\n" + (chunked ? "5\r\nfirst\r\n" : "first"))
                        .getBytes(UTF_8));
        while (path.contains("endless")) {
            out.write("1\r\n.\r\n".getBytes(UTF_8));
            Thread.sleep(5);
        }
        proceed.acquire();
        if (!path.contains("cut")) {
            out.write((chunked ? "5\r\nlater\r\n0\r\n\r\n" : "later").getBytes(UTF_8));
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
    }
}
