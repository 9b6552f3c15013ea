package io.keyswap.db.connect;

import io.keyswap.db.connect.parameter.Endpoint;
import io.keyswap.db.connect.parameter.Keyword;
import io.keyswap.db.connect.parameter.Parameters;
import io.keyswap.db.connect.parameter.SessionDefaults;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.postgresql.Driver;
import org.postgresql.core.BaseConnection;
import org.postgresql.ds.PGSimpleDataSource;

/**
 * Opens sessions on one host, as libpq would. The superclass only supplies the rest of {@code DataSource}: it cannot
 * pass on properties that the driver does not know.
 */
final class ServerDataSource extends PGSimpleDataSource {
    private static final long serialVersionUID = 1L;

    private final transient Endpoint endpoint;
    private final transient Parameters parameters;
    private final transient DriverSettings driver;
    private final transient SessionDefaults defaults;

    ServerDataSource(Endpoint endpoint, Parameters parameters, DriverSettings driver, SessionDefaults defaults) {
        this.endpoint = endpoint;
        this.parameters = parameters;
        this.driver = driver;
        this.defaults = defaults;
    }

    /** Logs in once, and gives the source for all further sessions. */
    ServerDataSource probe() throws SQLException {
        try (Connection connection = getConnection()) {
            return new ServerDataSource(
                    endpoint,
                    // The choice is made, and a standby that is promoted is still the same server.
                    parameters.is(Keyword.TARGET_SESSION_ATTRS, "prefer-standby")
                            ? parameters.with(Map.of(Keyword.TARGET_SESSION_ATTRS, "any"))
                            : parameters,
                    driver,
                    defaults.withStoredDateStyle(connection, parameters.get(Keyword.OPTIONS)));
        }
    }

    /** Under {@code prefer-standby} this accepts only a standby, as in libpq's first pass over the hosts. */
    @Override
    public Connection getConnection() throws SQLException {
        Connection connection = connectToAnyAddress();
        try {
            checkProtocol(connection);
            checkSessionAttributes(connection);
            return connection;
        } catch (SQLException unsuitable) {
            connection.close();
            throw unsuitable;
        }
    }

    private Connection connectToAnyAddress() throws SQLException {
        Iterator<String> addresses = addresses().iterator();
        while (true) {
            try {
                return connect(new Endpoint(endpoint.host(), addresses.next(), endpoint.port()));
            } catch (SQLException error) {
                if (!addresses.hasNext() || !new ConnectionFailure(error).isUnreachable()) {
                    throw error;
                }
            }
        }
    }

    /** The driver would try only the first, and localhost has two. They are looked up anew, to follow a failover. */
    private List<String> addresses() throws SQLException {
        if (endpoint.isSocket() || !endpoint.address().isEmpty() || driver.usesProxy()) {
            return List.of(endpoint.address());
        }
        try {
            return Arrays.stream(InetAddress.getAllByName(endpoint.host()))
                    .map(InetAddress::getHostAddress)
                    .toList();
        } catch (UnknownHostException e) {
            throw new SQLException("The host name is unknown.", "08001", new PlainSocketFactory.Unreachable(e));
        }
    }

    private Connection connect(Endpoint server) throws SQLException {
        try {
            return connect(server, parameters);
        } catch (SQLException withTls) {
            // The driver falls back only when pg_hba.conf turns TLS away; libpq also does when TLS itself fails.
            if (server.isSocket()
                    || !parameters.is(Keyword.SSLMODE, "", "prefer")
                    || parameters.is(Keyword.SSLCERTMODE, "require")
                    || !new ConnectionFailure(withTls).preventsTls()) {
                throw withTls;
            }
            try {
                return connect(server, parameters.with(Map.of(Keyword.SSLMODE, "disable")));
            } catch (SQLException withoutTls) {
                boolean needsTls = List.of("28000", "08004").contains(withoutTls.getSQLState() + "");
                throw needsTls ? withTls : withoutTls;
            }
        }
    }

    private Connection connect(Endpoint server, Parameters attempt) throws SQLException {
        Properties properties = driver.properties(attempt.with(Endpoint.parameters(List.of(server))), server);
        defaults.addTo(properties);
        String url = "jdbc:postgresql://" + server.hostInUrl() + ":" + server.port() + "/";
        return Objects.requireNonNull(new Driver().connect(url, properties));
    }

    /** The driver accepts whatever older protocol the server offers. */
    private void checkProtocol(Connection connection) throws SQLException {
        int minor = connection
                .unwrap(BaseConnection.class)
                .getQueryExecutor()
                .getProtocolVersion()
                .getMinor();
        if (parameters.is(Keyword.MIN_PROTOCOL_VERSION, "3.2", "latest") && minor < 2) {
            throw rejected("08001", "the server has only version 3.0 of the protocol", "Unset PGMINPROTOCOLVERSION.");
        }
    }

    private void checkSessionAttributes(Connection connection) throws SQLException {
        String wanted = parameters.get(Keyword.TARGET_SESSION_ATTRS);
        if (wanted.isEmpty() || wanted.equals("any")) {
            return;
        }
        // A primary can be read-only by default, so these are two questions.
        String query = wanted.startsWith("read-")
                ? "CASE pg_catalog.current_setting('transaction_read_only') WHEN 'on' THEN 'read-only' ELSE 'read-write' END"
                : "CASE WHEN pg_catalog.pg_is_in_recovery() THEN 'standby' ELSE 'primary' END";
        try (Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT " + query)) {
            row.next();
            if (!wanted.endsWith(row.getString(1))) {
                throw rejected(
                        ConnectionFailure.CANNOT_CONNECT_NOW,
                        "target_session_attrs is " + wanted + ", but this session is "
                                + row.getString(1).replaceFirst("^(primary|standby)$", "on a $1"),
                        "List a server of that kind in PGHOST or the URL, or change PGTARGETSESSIONATTRS.");
            }
        }
    }

    private static SQLException rejected(String state, String cause, String nextStep) {
        return new SQLException(cause, state, new Rejection(cause, nextStep));
    }
}
