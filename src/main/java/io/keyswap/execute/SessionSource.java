package io.keyswap.execute;

import io.keyswap.db.Session;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import org.postgresql.ds.PGSimpleDataSource;

/** Gives a library connections that are set up like the command's own, so that no timeout of the role breaks them. */
final class SessionSource extends PGSimpleDataSource {
    private static final long serialVersionUID = 1L;

    private final transient Command command;

    SessionSource(Command command) {
        this.command = command;
    }

    @Override
    public Connection getConnection() {
        Session session = command.connect();
        return (Connection) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Connection.class}, (proxy, method, arguments) -> {
                    if (method.getName().equals("close")) {
                        command.release(session);
                        return null;
                    }
                    try {
                        return method.invoke(session.connection(), arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
