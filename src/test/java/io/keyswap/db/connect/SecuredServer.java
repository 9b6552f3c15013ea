package io.keyswap.db.connect;

import io.keyswap.db.Session;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.commons.io.FileUtils;

/**
 * A server that demands passwords and certificates, and stops with the JVM. The root signs the intermediate, which
 * signs the server's certificate for localhost.
 *
 * @param files holds its certificates and its socket
 */
record SecuredServer(EmbeddedPostgres postgres, Path files, Identity root, Identity intermediate, Identity identity) {
    static final String PASSWORD = "p@ss:w/rd\\+";
    static final String TIME_ZONE = "Asia/Kathmandu";

    static SecuredServer start() {
        try {
            Path files = Files.createTempDirectory("keyswap-tls");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(files.toFile())));
            Identity root = Identity.create("ca root", "EC", null);
            Identity intermediate = Identity.create("ca intermediate", "EC", root);
            Identity identity = Identity.create("localhost", "EC", intermediate);
            Path chain =
                    Identity.writePem(files.resolve("server.crt"), identity.certificate(), intermediate.certificate());
            Path key = Identity.writePem(
                    files.resolve("server.key"), identity.keys().getPrivate());
            Path authority = Identity.writePem(files.resolve("root.crt"), root.certificate());
            Path rules = Files.writeString(files.resolve("hba.conf"), """
                    host    all postgres  all trust
                    hostssl all certified all cert
                    host    all certified all reject
                    host    all all       all scram-sha-256
                    local   all all           scram-sha-256
                    """);
            EmbeddedPostgres postgres = EmbeddedPostgres.builder()
                    .setPGStartupWait(Duration.ofMinutes(1))
                    .setLocaleConfig("locale", "C")
                    .setServerConfig("timezone", TIME_ZONE)
                    .setServerConfig("hba_file", rules.toString())
                    .setServerConfig("unix_socket_directories", files + ",/tmp")
                    .setServerConfig("ssl", "on")
                    .setServerConfig("ssl_cert_file", chain.toString())
                    .setServerConfig("ssl_key_file", key.toString())
                    .setServerConfig("ssl_ca_file", authority.toString())
                    .start();
            SecuredServer server = new SecuredServer(postgres, files, root, intermediate, identity);
            server.execute("create role ann login password '" + PASSWORD + "'; create role certified login");
            server.execute("create database \"odd/name +?\"");
            return server;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    int port() {
        return postgres.getPort();
    }

    /** As the superuser. */
    void execute(String sql) {
        try (Session session = Session.open(postgres.getPostgresDatabase())) {
            session.execute(sql);
        }
    }
}
