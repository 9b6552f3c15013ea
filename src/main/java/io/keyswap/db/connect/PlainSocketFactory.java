package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import io.keyswap.db.connect.parameter.SessionDefaults;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketOption;
import java.nio.file.FileSystems;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.sql.SQLException;
import java.util.Map;
import java.util.Properties;
import javax.net.SocketFactory;
import jdk.net.ExtendedSocketOptions;
import org.newsclub.net.unix.AFUNIXSocket;
import org.newsclub.net.unix.AFUNIXSocketAddress;
import org.postgresql.PGProperty;
import org.postgresql.core.SocketFactoryFactory;

/** Opens the driver's sockets, for sessions and for cancel requests, to the one server that its properties name. */
public final class PlainSocketFactory extends SocketFactory {
    /** The server was not reached at all, so libpq would go on to the next one. */
    static final class Unreachable extends IOException {
        private static final long serialVersionUID = 1L;

        Unreachable(IOException cause) {
            super(cause.getMessage(), cause);
        }
    }

    private static final Map<Keyword, SocketOption<Integer>> KEEPALIVE_OPTIONS = Map.of(
            Keyword.KEEPALIVES_IDLE, ExtendedSocketOptions.TCP_KEEPIDLE,
            Keyword.KEEPALIVES_INTERVAL, ExtendedSocketOptions.TCP_KEEPINTERVAL,
            Keyword.KEEPALIVES_COUNT, ExtendedSocketOptions.TCP_KEEPCOUNT);

    private final Properties properties;
    private final Parameters parameters;
    private final Endpoint endpoint;
    private final SocketFactory network;
    private final int timeoutMillis;

    public PlainSocketFactory(Properties driverProperties) throws SQLException {
        properties = DriverSettings.stated(driverProperties);
        parameters = Parameters.from(properties);
        endpoint = Endpoint.parse(parameters).get(0);
        network = SocketFactoryFactory.getSocketFactory(properties);
        timeoutMillis = PGProperty.CONNECT_TIMEOUT.getInt(properties) * 1000;
    }

    /** The socket is connected already, which keeps the driver from looking the host up. */
    @Override
    public Socket createSocket() throws IOException {
        Socket socket = endpoint.isSocket() ? AFUNIXSocket.newInstance() : network.createSocket();
        try {
            connect(socket);
            if (endpoint.isSocket()) {
                checkPeer((AFUNIXSocket) socket);
            } else if (socket.getClass() == Socket.class) {
                setKeepalives(socket);
            }
            return new PlainSocket(socket, SessionDefaults.from(properties));
        } catch (IOException | RuntimeException failure) {
            socket.close();
            throw failure;
        }
    }

    private void connect(Socket socket) throws Unreachable {
        try {
            if (endpoint.isAbstractSocket()) {
                String name = "\0" + endpoint.socketFile().getPath().substring(1);
                socket.connect(AFUNIXSocketAddress.of(name.getBytes(UTF_8)), timeoutMillis);
            } else if (endpoint.isSocket()) {
                socket.connect(AFUNIXSocketAddress.of(endpoint.socketFile()), timeoutMillis);
            } else if (!socket.isConnected()) {
                String local = PGProperty.LOCAL_SOCKET_ADDRESS.getOrDefault(properties);
                if (local != null) {
                    socket.bind(new InetSocketAddress(local, 0));
                }
                String host = endpoint.address().isEmpty() ? endpoint.host() : endpoint.address();
                socket.connect(new InetSocketAddress(host, endpoint.port()), timeoutMillis);
            }
        } catch (IOException e) {
            throw new Unreachable(e);
        }
    }

    private void checkPeer(AFUNIXSocket socket) throws IOException {
        String wanted = parameters.get(Keyword.REQUIREPEER);
        if (wanted.isEmpty()) {
            return;
        }
        long uid = socket.getPeerCredentials().getUid();
        if (!isSameUser(wanted, uid)) {
            throw new Rejection(
                    "requirepeer asks for the user " + wanted + ", but the server runs as user id " + uid,
                    "Check that this is the right socket, and the name in PGREQUIREPEER.");
        }
    }

    private static boolean isSameUser(String name, long uid) throws IOException {
        UserPrincipalLookupService users = FileSystems.getDefault().getUserPrincipalLookupService();
        try {
            // The service also takes a number, and its users are equal when their ids are.
            return uid >= 0 && users.lookupPrincipalByName(name).equals(users.lookupPrincipalByName("" + uid));
        } catch (UserPrincipalNotFoundException unknown) {
            return false;
        }
    }

    private void setKeepalives(Socket socket) throws IOException {
        for (Map.Entry<Keyword, SocketOption<Integer>> option : KEEPALIVE_OPTIONS.entrySet()) {
            int value = parameters.number(option.getKey()).orElse(0);
            if (value > 0 && socket.supportedOptions().contains(option.getValue())) {
                socket.setOption(option.getValue(), value);
            }
        }
    }

    @Override
    public Socket createSocket(String host, int port) {
        throw new UnsupportedOperationException("The driver does not call this.");
    }

    @Override
    public Socket createSocket(InetAddress host, int port) {
        throw new UnsupportedOperationException("The driver does not call this.");
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException("The driver does not call this.");
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException("The driver does not call this.");
    }
}
