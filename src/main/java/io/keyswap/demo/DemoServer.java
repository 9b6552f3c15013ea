package io.keyswap.demo;

import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** The bundled PostgreSQL, on a free local port and in a temporary directory that goes when it stops. */
final class DemoServer implements AutoCloseable {
    private static final String OWNER = "tracker";
    private static final int STOP_SECONDS = 4;

    private final Thread starter = Thread.currentThread();
    private boolean started;
    private @Nullable Path directory;
    private @Nullable EmbeddedPostgres postgres;

    /** Ends a start that is under way, which can take many seconds. Any thread may call this. */
    synchronized void interruptStart() {
        if (!started) {
            starter.interrupt();
        }
    }

    /** Gives an empty database as its owner, a role with no other privilege. */
    DataSource start(Path parent) {
        try {
            directory = Files.createTempDirectory(parent, "keyswap-demo");
            postgres = EmbeddedPostgres.builder()
                    .setDataDirectory(directory)
                    .setCleanDataDirectory(false)
                    .setLocaleConfig("locale", "C")
                    .setServerConfig("listen_addresses", "localhost")
                    .setPGStartupWait(Duration.ofMinutes(1))
                    .start();
        } catch (IOException | RuntimeException e) {
            throw cannotStart(e);
        } finally {
            endStart();
        }
        try (Session superuser = Session.open(postgres.getPostgresDatabase())) {
            superuser.execute("CREATE ROLE " + OWNER + " LOGIN");
            superuser.execute("CREATE DATABASE " + OWNER + " OWNER " + OWNER);
        }
        return postgres.getDatabase(OWNER, OWNER);
    }

    @Override
    public void close() {
        try {
            if (postgres != null) {
                postgres.close();
            }
            if (directory != null) {
                remove(directory);
            }
        } catch (IOException e) {
            throw KeyswapException.failed("Cannot remove the demo's server in " + directory + ": " + e.getMessage(), e);
        }
    }

    private synchronized void endStart() {
        started = true;
        Thread.interrupted();
    }

    /** After Ctrl-C the library may be stopping the server on another thread, or have lost track of it. */
    private static void remove(Path directory) throws IOException {
        ProcessHandle.current()
                .children()
                .filter(child -> isFor(child, directory))
                .forEach(DemoServer::stop);
        server(directory).ifPresent(DemoServer::stop);
        if (Files.exists(directory)) {
            try (Stream<Path> files = Files.walk(directory)) {
                files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
    }

    private static Optional<ProcessHandle> server(Path directory) {
        try (Stream<String> lines = Files.lines(directory.resolve("postmaster.pid"))) {
            return lines.findFirst()
                    .map(Long::parseLong)
                    .flatMap(ProcessHandle::of)
                    .filter(process -> isFor(process, directory));
        } catch (IOException stopped) {
            return Optional.empty();
        }
    }

    private static boolean isFor(ProcessHandle process, Path directory) {
        return process.info()
                .arguments()
                .map(Arrays::asList)
                .filter(arguments -> arguments.contains(directory.toString()))
                .isPresent();
    }

    private static void stop(ProcessHandle process) {
        process.destroy();
        process.onExit()
                .completeOnTimeout(process, STOP_SECONDS, TimeUnit.SECONDS)
                .join();
    }

    private static KeyswapException cannotStart(Exception cause) {
        String asRoot = "root".equals(System.getProperty("user.name"))
                ? "As root it needs the unshare command and user namespaces, so try an ordinary user. "
                : "";
        return KeyswapException.failed(
                "Cannot start the demo's PostgreSQL: " + cause.getMessage() + "\n" + asRoot + "It runs from "
                        + System.getProperty("java.io.tmpdir") + ", which must be writable and allow programs;"
                        + " java -Djava.io.tmpdir=DIRECTORY picks another. The jar has a server only for the platform"
                        + " on which it was built.",
                cause);
    }
}
