package io.keyswap.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;

/** Runs the binaries on the class path. They unpack under their own checksum, so versions never mix. */
final class EmbeddedServer implements TestServer {
    private final EmbeddedPostgres postgres;

    EmbeddedServer() {
        EmbeddedPostgres.Builder builder =
                EmbeddedPostgres.builder().setLocaleConfig("locale", "C").setPGStartupWait(Duration.ofMinutes(1));
        SETTINGS.forEach(builder::setServerConfig);
        try {
            postgres = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String host() {
        return "127.0.0.1";
    }

    @Override
    public int port() {
        return postgres.getPort();
    }
}
