package io.keyswap.testing;

import static org.awaitility.Awaitility.await;

import io.keyswap.db.Session;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * A server that one test may crash, with fsync on, an eager autovacuum and, if asked, a streaming standby. Clients
 * reach the primary at one address throughout.
 */
public final class Cluster implements TestServer, AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Path folder;
    private final Relay address;
    private Path primaryFolder;
    private EmbeddedPostgres primary;
    private @Nullable EmbeddedPostgres standby;

    private Cluster(Path folder) throws IOException {
        this.folder = folder;
        primaryFolder = folder.resolve("primary");
        primary = launch(primaryFolder, 0);
        address = new Relay(host(), primary.getPort());
    }

    /** @param folder an empty folder, which the caller removes */
    public static Cluster start(Path folder) throws IOException {
        Cluster cluster = new Cluster(folder);
        TestDatabase.createRoles(cluster);
        return cluster;
    }

    public TestDatabase createDatabase() {
        return TestDatabase.createFrom(this, "template0");
    }

    /** Restarts the primary, to copy its files. From then on a commit is acknowledged once the standby has it. */
    public void addStandby() throws IOException {
        primary.close();
        Path copy = standbyFolder();
        try (Stream<Path> files = Files.walk(primaryFolder)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(primaryFolder.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        Files.createFile(copy.resolve("standby.signal"));
        configure(copy, "primary_conninfo = 'host=" + host() + " user=postgres port=" + primary.getPort() + "'");
        configure(primaryFolder, "synchronous_standby_names = '*'");
        primary = launch(primaryFolder, primary.getPort());
        standby = launch(copy, 0);
        try (Session session = Session.open(primary.getPostgresDatabase())) {
            await().atMost(PATIENCE)
                    .until(() -> session.holds("EXISTS (SELECT FROM pg_stat_replication WHERE sync_state = 'sync')"));
        }
    }

    public DataSource standbyDataSource() {
        return Objects.requireNonNull(standby).getPostgresDatabase();
    }

    public void executeOnStandby(String statement) {
        try (Session session = Session.open(Objects.requireNonNull(standby).getPostgresDatabase())) {
            session.execute(statement);
        }
    }

    public void crashAndRestart() {
        try {
            kill();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        // A backend that began during the kill may still hold the shared memory, and then the server does not start.
        primary = await().pollInSameThread()
                .atMost(PATIENCE)
                .ignoreExceptionsInstanceOf(IOException.class)
                .until(() -> launch(primaryFolder, primary.getPort(), Duration.ofSeconds(20)), Objects::nonNull);
    }

    public void failOver() {
        try {
            kill();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        executeOnStandby("SELECT pg_promote()");
        primary = Objects.requireNonNull(standby);
        primaryFolder = standbyFolder();
        standby = null;
        address.pointAt(primary.getPort());
    }

    @Override
    public String host() {
        return "127.0.0.1";
    }

    @Override
    public int port() {
        return address.port();
    }

    @Override
    public void close() throws IOException {
        address.close();
        primary.close();
        if (standby != null) {
            standby.close();
        }
    }

    private Path standbyFolder() {
        return folder.resolve("after-" + primaryFolder.getFileName());
    }

    /** SIGKILL for the server that this cluster started, and its children, so that nothing is flushed. */
    private void kill() throws IOException {
        Path pidFile = primaryFolder.resolve("postmaster.pid");
        ProcessHandle postmaster = ProcessHandle.of(
                        Long.parseLong(Files.readAllLines(pidFile).get(0)))
                .orElseThrow();
        List<ProcessHandle> processes =
                Stream.concat(Stream.of(postmaster), postmaster.children()).toList();
        processes.forEach(ProcessHandle::destroyForcibly);
        // A zombie, which has no command, lingers where nothing reaps it.
        await().atMost(PATIENCE).until(() -> processes.stream()
                .allMatch(process -> process.info().command().isEmpty()));
        Files.delete(pidFile);
        primary.close();
    }

    private static void configure(Path data, String line) throws IOException {
        Files.writeString(data.resolve("postgresql.auto.conf"), line + "\n", StandardOpenOption.APPEND);
    }

    private static EmbeddedPostgres launch(Path data, int port) throws IOException {
        return launch(data, port, PATIENCE);
    }

    private static EmbeddedPostgres launch(Path data, int port, Duration wait) throws IOException {
        return EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setPort(port)
                .setLocaleConfig("locale", "C")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("autovacuum_naptime", "1")
                .setServerConfig("unix_socket_directories", "")
                .setPGStartupWait(wait)
                .start();
    }
}
