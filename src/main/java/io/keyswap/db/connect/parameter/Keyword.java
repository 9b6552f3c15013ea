package io.keyswap.db.connect.parameter;

import io.keyswap.model.KeyswapException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/** Every libpq connection parameter, with its environment variable and the values that keyswap can honour. */
public enum Keyword {
    HOST("PGHOST"),
    HOSTADDR("PGHOSTADDR"),
    PORT("PGPORT"),
    DBNAME("PGDATABASE"),
    USER("PGUSER"),
    PASSWORD("PGPASSWORD"),
    PASSFILE("PGPASSFILE"),
    SERVICE("PGSERVICE"),
    SERVICEFILE("PGSERVICEFILE"),
    OPTIONS("PGOPTIONS"),
    CONNECT_TIMEOUT("PGCONNECT_TIMEOUT", Rule.NUMBER),
    TARGET_SESSION_ATTRS(
            "PGTARGETSESSIONATTRS",
            Rule.oneOf("any", "read-write", "read-only", "primary", "standby", "prefer-standby")),
    LOAD_BALANCE_HOSTS("PGLOADBALANCEHOSTS", Rule.oneOf("disable", "random")),
    MIN_PROTOCOL_VERSION("PGMINPROTOCOLVERSION", Rule.PROTOCOL),
    MAX_PROTOCOL_VERSION("PGMAXPROTOCOLVERSION", Rule.PROTOCOL),
    KEEPALIVES(null, Rule.NUMBER),
    KEEPALIVES_IDLE(null, Rule.NUMBER),
    KEEPALIVES_INTERVAL(null, Rule.NUMBER),
    KEEPALIVES_COUNT(null, Rule.NUMBER),

    SSLMODE("PGSSLMODE", Rule.oneOf("disable", "allow", "prefer", "require", "verify-ca", "verify-full")),
    SSLNEGOTIATION("PGSSLNEGOTIATION", Rule.oneOf("postgres", "direct")),
    SSLROOTCERT("PGSSLROOTCERT"),
    SSLCRL("PGSSLCRL"),
    SSLCRLDIR("PGSSLCRLDIR"),
    SSLCERT("PGSSLCERT"),
    SSLKEY("PGSSLKEY"),
    SSLPASSWORD(null),
    SSLCERTMODE("PGSSLCERTMODE", Rule.oneOf("disable", "allow", "require")),
    SSLSNI("PGSSLSNI"),
    SSL_MIN_PROTOCOL_VERSION("PGSSLMINPROTOCOLVERSION", Rule.TLS_VERSION),
    SSL_MAX_PROTOCOL_VERSION("PGSSLMAXPROTOCOLVERSION", Rule.TLS_VERSION),
    REQUIREPEER("PGREQUIREPEER"),
    REQUIRE_AUTH("PGREQUIREAUTH", Rule.AUTHENTICATION_METHODS),
    CHANNEL_BINDING("PGCHANNELBINDING", Rule.oneOf("disable", "prefer", "require")),
    GSSENCMODE("PGGSSENCMODE", Rule.oneOf("disable", "allow", "prefer", "require")),
    KRBSRVNAME("PGKRBSRVNAME"),
    GSSLIB("PGGSSLIB"),

    // Refused when they are turned on.
    GSSDELEGATION("PGGSSDELEGATION", new Rule("(?!1).*", "0: keyswap cannot delegate Kerberos credentials")),
    REPLICATION(null, new Rule("(?i)|0|false|off|no", "off: keyswap needs an ordinary session")),
    SCRAM_CLIENT_KEY(null, Rule.NO_SCRAM_KEY),
    SCRAM_SERVER_KEY(null, Rule.NO_SCRAM_KEY),

    // Without effect. None of them makes a connection safer, and a server that asks for OAuth ends the login.
    APPLICATION_NAME("PGAPPNAME"),
    FALLBACK_APPLICATION_NAME(null),
    CLIENT_ENCODING(null),
    TCP_USER_TIMEOUT(null, Rule.NUMBER),
    SSLCOMPRESSION(null),
    SSLKEYLOGFILE(null),
    OAUTH_ISSUER(null),
    OAUTH_CLIENT_ID(null),
    OAUTH_CLIENT_SECRET(null),
    OAUTH_SCOPE(null),
    OAUTH_CA_FILE(null);

    private record Rule(String pattern, String expected) {
        private static final String METHOD = "(password|md5|gss|sspi|scram-sha-256|oauth|none)";

        static final Rule ANY = new Rule("(?s).*", "");
        static final Rule NUMBER = new Rule("\\s*[-+]?\\d{1,9}\\s*", "a whole number");
        static final Rule PROTOCOL = oneOf("3.0", "3.2", "latest");
        static final Rule TLS_VERSION = new Rule("(?i)|TLSv1(\\.[123])?", "one of TLSv1, TLSv1.1, TLSv1.2, TLSv1.3");
        static final Rule NO_SCRAM_KEY = new Rule("", "left out: keyswap can log in only with the password itself");
        static final Rule AUTHENTICATION_METHODS = new Rule(
                "|(?!(oauth[, ]*)+$)(?:%1$s(, *%1$s)*|!%1$s(, *!%1$s)*)".formatted(METHOD),
                "a list of password, md5, gss, sspi, scram-sha-256 and none, with a ! before all of them or before"
                        + " none. keyswap cannot log in with oauth");

        static Rule oneOf(String... values) {
            return new Rule(String.join("|", values).replace(".", "\\."), "one of " + String.join(", ", values));
        }
    }

    private final @Nullable String variable;
    private final Rule rule;

    Keyword(@Nullable String variable) {
        this(variable, Rule.ANY);
    }

    Keyword(@Nullable String variable, Rule rule) {
        this.variable = variable;
        this.rule = rule;
    }

    static Optional<Keyword> named(String name) {
        return Arrays.stream(values())
                .filter(keyword -> keyword.parameter().equals(name))
                .findFirst();
    }

    /** Finds a parameter by the name that the driver has for it. */
    static Optional<Keyword> of(PGProperty property) {
        return Arrays.stream(values())
                .filter(keyword -> keyword.driverProperty().equals(Optional.of(property)))
                .findFirst();
    }

    public String parameter() {
        return name().toLowerCase(Locale.ROOT);
    }

    public Optional<String> variable() {
        return Optional.ofNullable(variable);
    }

    /** The driver's property that means the same, and takes the same values. */
    public Optional<PGProperty> driverProperty() {
        return Optional.ofNullable(
                switch (this) {
                    case OPTIONS -> PGProperty.OPTIONS;
                    case CONNECT_TIMEOUT -> PGProperty.CONNECT_TIMEOUT;
                    case SSLMODE -> PGProperty.SSL_MODE;
                    case SSLNEGOTIATION -> PGProperty.SSL_NEGOTIATION;
                    case SSLROOTCERT -> PGProperty.SSL_ROOT_CERT;
                    case SSLCERT -> PGProperty.SSL_CERT;
                    case SSLKEY -> PGProperty.SSL_KEY;
                    case SSLPASSWORD -> PGProperty.SSL_PASSWORD;
                    case REQUIRE_AUTH -> PGProperty.REQUIRE_AUTH;
                    case CHANNEL_BINDING -> PGProperty.CHANNEL_BINDING;
                    case GSSENCMODE -> PGProperty.GSS_ENC_MODE;
                    case KRBSRVNAME -> PGProperty.KERBEROS_SERVER_NAME;
                    case GSSLIB -> PGProperty.GSS_LIB;
                    default -> null;
                });
    }

    /** Refuses a value without quoting it. */
    void check(String value) {
        // A mistyped separator leaves the password inside a value that messages would print.
        if (Stream.of(PASSWORD, SSLPASSWORD, OAUTH_CLIENT_SECRET).noneMatch(this::equals)
                && value.matches("(?is).*(password\\s*=|://.*:.*@).*")) {
            throw KeyswapException.usage(origin()
                    + " seems to hold a password. Give it only its own value; a URL's parameters start with ? and are"
                    + " joined by &.");
        }
        if (!value.matches(rule.pattern())) {
            throw mustBe(rule.expected());
        }
    }

    public KeyswapException mustBe(String expected) {
        return KeyswapException.usage(origin() + " must be " + expected + ".");
    }

    /** The places that a value may have come from, for messages. */
    public String origin() {
        return variable == null ? parameter() : variable + " (or " + parameter() + " in the URL or service)";
    }
}
