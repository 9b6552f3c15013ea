package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import io.keyswap.db.connect.parameter.SessionDefaults;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.StandardConstants;
import org.postgresql.core.SocketFactoryFactory;
import org.postgresql.ssl.PGjdbcHostnameVerifier;
import org.postgresql.ssl.WrappedFactory;

/** Starts TLS with libpq's rules. Like libpq, it reads its files only when a server has agreed to TLS. */
public final class TlsSocketFactory extends WrappedFactory {
    private final Properties properties;
    private final Parameters parameters;
    private final Endpoint endpoint;

    public TlsSocketFactory(Properties driverProperties) throws IOException, GeneralSecurityException, SQLException {
        properties = DriverSettings.stated(driverProperties);
        parameters = Parameters.from(properties);
        endpoint = Endpoint.parse(parameters).get(0);
        factory = DriverSettings.replacesTls(properties)
                ? SocketFactoryFactory.getSslSocketFactory(properties)
                : fromFiles(parameters);
    }

    private static SSLSocketFactory fromFiles(Parameters parameters)
            throws IOException, GeneralSecurityException, SQLException {
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(
                ClientCertificate.read(parameters).stream().toArray(KeyManager[]::new),
                ServerTrust.read(parameters),
                null);
        return context.getSocketFactory();
    }

    @Override
    public Socket createSocket(Socket plain, String host, int port, boolean autoClose) throws IOException {
        SSLSocket socket = (SSLSocket) super.createSocket(((PlainSocket) plain).unfiltered(), host, port, autoClose);
        SSLParameters options = socket.getSSLParameters();
        options.setProtocols(parameters.tlsVersions().toArray(String[]::new));
        options.setServerNames(serverNames());
        socket.setSSLParameters(options);
        return new TlsSocket(socket, SessionDefaults.from(properties), this::check);
    }

    private List<SNIServerName> serverNames() {
        return endpoint
                .hostName()
                .filter(name -> parameters.find(Keyword.SSLSNI).orElse("1").startsWith("1"))
                .filter(name -> !Endpoint.isAddress(name))
                // From bytes, since the JDK is stricter about a name as text than DNS is.
                .<SNIServerName>map(
                        name -> new SNIServerName(StandardConstants.SNI_HOST_NAME, name.getBytes(US_ASCII)) {})
                .stream()
                .toList();
    }

    private void check(SSLSession session) throws IOException {
        if (parameters.is(Keyword.SSLMODE, "verify-full") && !DriverSettings.replacesTls(properties)) {
            String name = endpoint.hostName()
                    .orElseThrow(() -> new Rejection(
                            "sslmode=verify-full has no host name to check", "Give PGHOST as well as PGHOSTADDR."));
            // A certificate's addresses are compared as text, in the JDK's spelling.
            String spelled =
                    name.contains(":") ? "[" + InetAddress.getByName(name).getHostAddress() + "]" : name;
            if (!PGjdbcHostnameVerifier.INSTANCE.verify(spelled, session)) {
                throw new Rejection(
                        "the server's certificate is not for the host " + name,
                        "Give PGHOST a name that the certificate has. PGHOSTADDR can still give the address.");
            }
        }
        if (parameters.is(Keyword.SSLCERTMODE, "require") && session.getLocalCertificates() == null) {
            throw new Rejection(
                    "sslcertmode=require, but the server asked for no client certificate or there is none to send",
                    "Check PGSSLCERT, PGSSLKEY and the server's ssl_ca_file.");
        }
    }
}
