package io.keyswap.command;

import io.keyswap.db.Roles;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.util.Map;
import org.postgresql.ds.PGSimpleDataSource;

/** Gives a library connections that are set up like the command's own, so that no timeout of the role breaks them. */
final class RoleConnections extends PGSimpleDataSource {
    private static final long serialVersionUID = 1L;

    private final transient Command command;

    private final String role;

    RoleConnections(Command command, String role) {
        this.role = role;
        this.command = command;
    }

    @Override
    public Connection getConnection() {
        Session session = command.connect();
        if (session.holds(Roles.mayBecome(Sql.literal(role)))) {
            session.set(Map.of("role", role));
        }
        return (Connection) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("close")) {
                        command.release(session);
                        return null;
                    }
                    // Flyway sets the role again that it found, and does not quote its name.
                    if (method.getName().equals("prepareStatement")
                            && arguments[0].toString().startsWith("SET ROLE")) {
                        return session.connection().prepareStatement("SELECT");
                    }
                    try {
                        return method.invoke(session.connection(), arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
