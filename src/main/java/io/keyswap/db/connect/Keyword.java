package io.keyswap.db.connect;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/** A libpq connection parameter, with its environment variable and, where the driver means the same, its property. */
enum Keyword {
    HOST("PGHOST", null),
    PORT("PGPORT", null),
    DBNAME("PGDATABASE", null),
    USER("PGUSER", null),
    PASSWORD("PGPASSWORD", null),
    PASSFILE("PGPASSFILE", null),
    OPTIONS("PGOPTIONS", PGProperty.OPTIONS),
    CONNECT_TIMEOUT("PGCONNECT_TIMEOUT", PGProperty.CONNECT_TIMEOUT),
    TARGET_SESSION_ATTRS("PGTARGETSESSIONATTRS", null),
    SSLMODE("PGSSLMODE", PGProperty.SSL_MODE),
    SSLROOTCERT("PGSSLROOTCERT", PGProperty.SSL_ROOT_CERT),
    SSLCERT("PGSSLCERT", PGProperty.SSL_CERT),
    SSLKEY("PGSSLKEY", PGProperty.SSL_KEY),
    SSLNEGOTIATION("PGSSLNEGOTIATION", PGProperty.SSL_NEGOTIATION),
    CHANNEL_BINDING("PGCHANNELBINDING", PGProperty.CHANNEL_BINDING),
    REQUIRE_AUTH("PGREQUIREAUTH", PGProperty.REQUIRE_AUTH),
    GSSENCMODE("PGGSSENCMODE", PGProperty.GSS_ENC_MODE),
    SERVICE("PGSERVICE", null),
    HOSTADDR("PGHOSTADDR", null);

    private final String variable;
    private final @Nullable PGProperty driverProperty;

    Keyword(String variable, @Nullable PGProperty driverProperty) {
        this.variable = variable;
        this.driverProperty = driverProperty;
    }

    /** Finds a URL's parameter by libpq's name or the driver's. */
    static Optional<Keyword> named(String name) {
        return Arrays.stream(values())
                .filter(keyword -> keyword.parameter().equals(name)
                        || (keyword.driverProperty != null
                                && keyword.driverProperty.getName().equals(name)))
                .findFirst();
    }

    String parameter() {
        return name().toLowerCase(Locale.ROOT);
    }

    String variable() {
        return variable;
    }

    Optional<PGProperty> driverProperty() {
        return Optional.ofNullable(driverProperty);
    }

    /** Both places that a value may have come from, for messages. */
    String origin() {
        return variable + " (or " + parameter() + " in the URL)";
    }
}
