package io.keyswap.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;

/** The network between a test's clients and its own server, which can fail at a chosen message. */
public final class Relay implements AutoCloseable {
    /** What becomes of a client's message. */
    public enum Fate {
        DELIVERED,
        /** Every connection ends before it arrives. That is all that a server sees of a killed process. */
        LOST,
        /** It arrives, but its connection ends before the answer. */
        UNANSWERED,
        /** Its end never arrives, and the connection stays open. */
        STALLED
    }

    private static final int PROTOCOL_VERSION = 3;

    private final ServerSocket listener;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final String host;
    private volatile int target;
    private volatile Function<String, Fate> fates = message -> Fate.DELIVERED;

    Relay(String host, int target) {
        this.host = host;
        this.target = target;
        try {
            listener = new ServerSocket(0, 100, InetAddress.getByName("127.0.0.1"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        inBackground(this::accept);
    }

    public static Relay to(TestDatabase database) {
        URI url = URI.create(database.url());
        return new Relay(url.getHost(), url.getPort());
    }

    /** Connects to a database through this relay, as its owner. */
    public DataSource dataSource(TestDatabase database) {
        PGSimpleDataSource source = (PGSimpleDataSource) database.dataSource();
        source.setServerNames(new String[] {"127.0.0.1"});
        source.setPortNumbers(new int[] {port()});
        return source;
    }

    public void decideBy(Function<String, Fate> rule) {
        fates = rule;
    }

    public boolean isCut() {
        return listener.isClosed();
    }

    /** Ends every connection, and takes no more. */
    public void cut() {
        discard(listener);
        sockets.forEach(Relay::discard);
    }

    @Override
    public void close() {
        cut();
    }

    int port() {
        return listener.getLocalPort();
    }

    void pointAt(int port) {
        target = port;
    }

    private void accept() {
        while (!isCut()) {
            try {
                Socket client = listener.accept();
                inBackground(() -> serve(client));
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void serve(Socket client) {
        sockets.add(client);
        try (client;
                Socket server = new Socket(host, target)) {
            sockets.add(server);
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            inBackground(() -> answer(server, client));
            forward(client, server);
        } catch (IOException ended) {
            // Either end may hang up.
        } finally {
            sockets.removeIf(Socket::isClosed);
        }
    }

    private void forward(Socket client, Socket server) throws IOException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(client.getInputStream()));
        OutputStream out = new BufferedOutputStream(server.getOutputStream());
        // Messages have a type byte only after the one that names the protocol's version.
        boolean typed = false;
        while (!isCut()) {
            byte[] type = in.readNBytes(typed ? 1 : 0);
            int length = in.readInt();
            byte[] body = in.readNBytes(length - Integer.BYTES);
            typed = typed || ByteBuffer.wrap(body).getShort() == PROTOCOL_VERSION;
            Fate fate = fates.apply(new String(body, ISO_8859_1));
            if (fate == Fate.LOST) {
                cut();
                return;
            }
            if (fate == Fate.UNANSWERED) {
                client.close();
            }
            out.write(type);
            out.write(ByteBuffer.allocate(Integer.BYTES).putInt(length).array());
            out.write(body, 0, fate == Fate.STALLED ? body.length - 1 : body.length);
            if (fate != Fate.DELIVERED || in.available() == 0) {
                out.flush();
            }
            if (fate != Fate.DELIVERED) {
                in.transferTo(OutputStream.nullOutputStream());
                return;
            }
        }
    }

    private static void answer(Socket server, Socket client) {
        try (client) {
            server.getInputStream().transferTo(client.getOutputStream());
        } catch (IOException ended) {
            // Either end may hang up.
        }
    }

    private static void discard(Closeable socket) {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void inBackground(Runnable work) {
        Thread thread = new Thread(work, "relay");
        thread.setDaemon(true);
        thread.start();
    }
}
