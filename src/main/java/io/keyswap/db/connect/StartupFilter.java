package io.keyswap.db.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.db.connect.parameter.SessionDefaults;
import java.io.ByteArrayOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Corrects the driver's start-up message on its way to the server, and passes all else unchanged. The driver always
 * puts the JVM's time zone there and has no option against it, and no later SET changes what RESET goes back to.
 */
final class StartupFilter extends FilterOutputStream {
    /** The length and the protocol version. A request for encryption is no more than that. */
    private static final int HEADER = 8;

    private static final int PROTOCOL_MAJOR = 3;

    private final SessionDefaults defaults;

    /** Null once the start-up message has passed. The driver flushes each message up to that one. */
    private @Nullable ByteArrayOutputStream pending = new ByteArrayOutputStream();

    StartupFilter(OutputStream out, SessionDefaults defaults) {
        super(out);
        this.defaults = defaults;
    }

    @Override
    public void write(int value) throws IOException {
        (pending == null ? out : pending).write(value);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        (pending == null ? out : pending).write(bytes, offset, length);
    }

    @Override
    public void flush() throws IOException {
        if (pending != null) {
            ByteBuffer message = ByteBuffer.wrap(pending.toByteArray());
            boolean hasBody = message.limit() > HEADER;
            pending = hasBody ? null : new ByteArrayOutputStream();
            boolean isStartup = hasBody
                    && message.getInt(0) == message.limit()
                    && message.getShort(Integer.BYTES) == PROTOCOL_MAJOR;
            out.write(isStartup ? corrected(message) : message.array());
        }
        out.flush();
    }

    private byte[] corrected(ByteBuffer message) {
        String[] words = new String(message.array(), HEADER, message.limit() - HEADER, UTF_8).split("\0", -1);
        Map<String, String> parameters = new LinkedHashMap<>();
        for (int index = 0; !words[index].isEmpty(); index += 2) {
            parameters.put(words[index], words[index + 1]);
        }
        defaults.applyTo(parameters);

        StringBuilder text = new StringBuilder();
        parameters.forEach((name, value) -> text.append(name + '\0' + value + '\0'));
        byte[] body = text.append('\0').toString().getBytes(UTF_8);
        return ByteBuffer.allocate(HEADER + body.length)
                .putInt(HEADER + body.length)
                .putInt(message.getInt(Integer.BYTES))
                .put(body)
                .array();
    }
}
