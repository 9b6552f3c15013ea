package io.keyswap.db.connect;

import io.keyswap.db.connect.parameter.SessionDefaults;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import org.jspecify.annotations.Nullable;

/** A connected socket with a {@link StartupFilter}. It forwards the methods that the driver calls. */
final class PlainSocket extends Socket {
    private final Socket socket;
    private final SessionDefaults defaults;
    private @Nullable OutputStream output;

    PlainSocket(Socket socket, SessionDefaults defaults) {
        this.socket = socket;
        this.defaults = defaults;
    }

    /** For TLS to run on, whose own socket then has the filter. */
    Socket unfiltered() {
        return socket;
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
        if (output == null) {
            output = new StartupFilter(socket.getOutputStream(), defaults);
        }
        return output;
    }

    @Override
    public InputStream getInputStream() throws IOException {
        return socket.getInputStream();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    @Override
    public boolean isClosed() {
        return socket.isClosed();
    }

    @Override
    public boolean isConnected() {
        return socket.isConnected();
    }

    @Override
    public int getSoTimeout() throws SocketException {
        return socket.getSoTimeout();
    }

    @Override
    public void setSoTimeout(int millis) throws SocketException {
        socket.setSoTimeout(millis);
    }

    @Override
    public boolean getKeepAlive() throws SocketException {
        return socket.getKeepAlive();
    }

    @Override
    public void setKeepAlive(boolean on) throws SocketException {
        socket.setKeepAlive(on);
    }

    @Override
    public boolean getTcpNoDelay() throws SocketException {
        return socket.getTcpNoDelay();
    }

    @Override
    public void setTcpNoDelay(boolean on) throws SocketException {
        socket.setTcpNoDelay(on);
    }

    @Override
    public int getSendBufferSize() throws SocketException {
        return socket.getSendBufferSize();
    }

    @Override
    public void setSendBufferSize(int size) throws SocketException {
        socket.setSendBufferSize(size);
    }

    @Override
    public int getReceiveBufferSize() throws SocketException {
        return socket.getReceiveBufferSize();
    }

    @Override
    public void setReceiveBufferSize(int size) throws SocketException {
        socket.setReceiveBufferSize(size);
    }
}
