package io.keyswap.db.connect.parameter;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.model.KeyswapException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/**
 * What a URL states, with no default filled in. {@link java.net.URI} cannot read several hosts, and the driver's parser
 * fills in defaults and logs the URLs that it rejects.
 *
 * <p>No error quotes the URL: when it is malformed, any part of it may be a piece of the password.
 */
final class ConnectionUrl {
    private static final Pattern URL = Pattern.compile("(?:postgres(?:ql)?:(?=//)|jdbc:postgresql:)"
            + "(?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?(?<hosts>[^/?]*)/?)?"
            + "(?<database>[^?]*)(?:\\?(?<query>.*))?");
    private static final Pattern HOST_AND_PORT =
            Pattern.compile("(?:\\[(?<ipv6>[^\\]]+)]|(?<name>[^:\\[\\]]*))(?::(?<port>\\d*))?");

    private final String url;
    private final boolean jdbc;
    private final Map<Keyword, String> keywords = new EnumMap<>(Keyword.class);
    private final Map<PGProperty, String> driverProperties = new EnumMap<>(PGProperty.class);

    private ConnectionUrl(String url) {
        this.url = url;
        jdbc = url.startsWith("jdbc:");
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            throw malformed("it does not start with postgres://, postgresql://, jdbc:postgresql: or a key=value pair");
        }
        if (parts.group("database").contains("@")) {
            throw malformed("it has an @ after a /");
        }
        put(Keyword.USER, decode(parts.group("user")));
        put(Keyword.PASSWORD, decode(parts.group("password")));
        put(Keyword.DBNAME, decode(parts.group("database")));
        Optional.ofNullable(parts.group("hosts")).ifPresent(this::readHosts);
        Optional.ofNullable(parts.group("query")).ifPresent(this::readQuery);
        if (jdbc) {
            // Templates of JDBC URLs leave empty what the environment is to give.
            keywords.values().removeIf(String::isEmpty);
        }
    }

    static ConnectionString parse(String url) {
        ConnectionUrl parsed = new ConnectionUrl(url);
        return new ConnectionString(parsed.keywords, parsed.driverProperties);
    }

    private void readHosts(String list) {
        List<String> hosts = new ArrayList<>();
        List<String> ports = new ArrayList<>();
        for (String entry : list.split(",", -1)) {
            Matcher parts = HOST_AND_PORT.matcher(entry);
            if (!parts.matches()) {
                throw malformed("a host is not written as name, name:port or [IPv6 address]:port");
            }
            hosts.add(decode(parts.group("ipv6")) + decode(parts.group("name")));
            ports.add(decode(parts.group("port")));
        }
        put(Keyword.HOST, String.join(",", hosts));
        if (!ports.stream().allMatch(String::isEmpty)) {
            put(Keyword.PORT, String.join(",", ports));
        }
    }

    private void readQuery(String query) {
        for (String parameter : query.split("&")) {
            if (parameter.isEmpty()) {
                continue;
            }
            String[] nameAndValue = parameter.split("=", 2);
            if (nameAndValue[0].contains("@") || (nameAndValue.length == 1 && !jdbc)) {
                throw malformed("a parameter is not written as name=value");
            }
            readParameter(decode(nameAndValue[0]), nameAndValue.length == 1 ? "" : decode(nameAndValue[1]));
        }
    }

    private void readParameter(String name, String value) {
        PGProperty property = PGProperty.forName(name);
        if (ConnectionString.put(keywords, name, value)) {
            return;
        }
        if (property == PGProperty.SSL) {
            if (value.isEmpty() || Boolean.parseBoolean(value)) {
                // The driver and libpq read the same flag differently.
                keywords.putIfAbsent(Keyword.SSLMODE, jdbc ? "verify-full" : "require");
            }
        } else if (property != null) {
            Keyword.of(property)
                    .ifPresentOrElse(keyword -> put(keyword, value), () -> driverProperties.put(property, value));
        } else if (!jdbc || value.contains("@")) {
            // libpq rejects what it does not know. The driver ignores it, but an @ betrays a password cut at a ?.
            throw malformed(ConnectionString.unknown(name, url));
        }
    }

    private void put(Keyword keyword, String value) {
        if (!value.isEmpty()) {
            keywords.put(keyword, value);
        }
    }

    private String decode(@Nullable String text) {
        if (text == null) {
            return "";
        }
        try {
            // A plus is a space to the driver, and a plus to libpq.
            return URLDecoder.decode(jdbc ? text : text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException quotesTheText) {
            throw malformed("a % is not followed by two hexadecimal digits");
        }
    }

    private static KeyswapException malformed(String reason) {
        return KeyswapException.usage("Cannot read the connection URL: " + reason + ".\n"
                + "Write it as postgres://user@host:5432/database?sslmode=require, and percent-encode any / ? @ & or %"
                + " in a name or password.");
    }
}
