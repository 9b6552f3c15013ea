package io.keyswap.testing;

import java.util.Map;

/** A running server that trusts every role and has the superuser {@code postgres}. It stops with the JVM. */
interface TestServer {
    Map<String, String> SETTINGS = Map.of(
            "wal_level", "logical",
            "fsync", "off",
            "full_page_writes", "off",
            "synchronous_commit", "on",
            "max_connections", "300",
            "shared_preload_libraries", "pg_stat_statements");

    String host();

    int port();

    /** Starts the server that the properties {@code postgres.provider} and {@code postgres.version} ask for. */
    static TestServer start() {
        String provider = System.getProperty("postgres.provider", "embedded");
        return switch (provider) {
            case "embedded" -> new EmbeddedServer();
            case "testcontainers" -> new ContainerServer(requestedVersion());
            default ->
                throw new IllegalArgumentException(
                        "postgres.provider is " + provider + ", but must be embedded or testcontainers");
        };
    }

    /** The version as PostgreSQL writes it: 18.3 for the binaries 18.3.0. */
    static String requestedVersion() {
        return System.getProperty("postgres.version", "18").replaceFirst("^(\\d+\\.\\d+)\\..*", "$1");
    }
}
