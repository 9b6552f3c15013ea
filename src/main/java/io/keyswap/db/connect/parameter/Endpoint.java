package io.keyswap.db.connect.parameter;

import io.keyswap.model.KeyswapException;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Where one server listens.
 *
 * @param host a name, an address, the directory of a Unix socket, or an abstract socket's name after an {@code @}
 * @param address libpq's {@code hostaddr}, which is used without looking the host up; empty for none
 */
public record Endpoint(String host, String address, int port) {
    private static final int DEFAULT_PORT = 5432;
    private static final Pattern NAME = Pattern.compile("[\\w.-]+");

    /** libpq's default is fixed when it is built: the first by Linux distributions, the second by everyone else. */
    private static final List<String> DEFAULT_SOCKET_DIRECTORIES = List.of("/var/run/postgresql", "/tmp");

    /** Pairs libpq's comma-separated lists, where an empty entry means the default and one port serves every host. */
    public static List<Endpoint> parse(Parameters parameters) {
        List<String> hosts = entries(parameters, Keyword.HOST);
        List<String> addresses = entries(parameters, Keyword.HOSTADDR);
        List<String> ports = entries(parameters, Keyword.PORT);
        int count = Math.max(1, Math.max(hosts.size(), addresses.size()));
        if (!hosts.isEmpty() && !addresses.isEmpty() && hosts.size() != addresses.size()) {
            throw Keyword.HOSTADDR.mustBe("a list of one address for each of the " + hosts.size() + " host(s)");
        }
        if (ports.size() > 1 && ports.size() != count) {
            throw KeyswapException.usage("The connection settings name " + count + " host(s) but " + ports.size()
                    + " ports. Give one port, or one for each host.");
        }
        return IntStream.range(0, count)
                .mapToObj(index -> of(at(hosts, index), at(addresses, index), parsePort(at(ports, index))))
                .toList();
    }

    private static List<String> entries(Parameters parameters, Keyword list) {
        return parameters.find(list).map(text -> List.of(text.split(",", -1))).orElse(List.of());
    }

    private static String at(List<String> entries, int index) {
        return entries.isEmpty() ? "" : entries.get(index % entries.size()).strip();
    }

    private static Endpoint of(String host, String address, int port) {
        if (!address.isEmpty() && !isAddress(address)) {
            throw Keyword.HOSTADDR.mustBe("a numeric IP address");
        }
        if (host.isEmpty() && address.isEmpty()) {
            return DEFAULT_SOCKET_DIRECTORIES.stream()
                    .map(directory -> new Endpoint(directory, "", port))
                    .filter(endpoint -> endpoint.socketFile().exists())
                    .findFirst()
                    .orElse(new Endpoint("localhost", "", port));
        }
        if (!host.isEmpty() && !isNetworkHost(host) && !host.matches("[/@].*")) {
            throw Keyword.HOST.mustBe(
                    "a host name, an IP address or the absolute path of a socket directory, with no port");
        }
        return new Endpoint(host, address, port);
    }

    public static boolean isAddress(String text) {
        return text.matches("\\d+(\\.\\d+){3}|[\\p{XDigit}.]*(:[\\p{XDigit}.]*){2,}(%[\\w.-]+)?");
    }

    private static boolean isNetworkHost(String host) {
        return NAME.matcher(host).matches() || isAddress(host);
    }

    private static int parsePort(String text) {
        if (text.isEmpty()) {
            return DEFAULT_PORT;
        }
        int port = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
        if (port < 1 || port > 65_535) {
            throw Keyword.PORT.mustBe("a number from 1 to 65535");
        }
        return port;
    }

    /** The parameters that name these servers and no others. */
    public static Map<Keyword, String> parameters(List<Endpoint> endpoints) {
        return Map.of(
                Keyword.HOST, join(endpoints, Endpoint::host),
                Keyword.HOSTADDR, join(endpoints, Endpoint::address),
                Keyword.PORT, join(endpoints, endpoint -> String.valueOf(endpoint.port())));
    }

    private static String join(List<Endpoint> endpoints, Function<Endpoint, String> part) {
        List<String> parts = endpoints.stream().map(part).toList();
        return parts.stream().allMatch(String::isEmpty) ? "" : String.join(",", parts);
    }

    public boolean isSocket() {
        return address.isEmpty() && !isNetworkHost(host);
    }

    public boolean isAbstractSocket() {
        return isSocket() && host.startsWith("@");
    }

    public File socketFile() {
        return new File(host, ".s.PGSQL." + port);
    }

    /** The name that a certificate must bear. */
    public Optional<String> hostName() {
        return Optional.of(host).filter(Endpoint::isNetworkHost);
    }

    /** A password file calls the default socket {@code localhost}. */
    boolean isCalled(String name) {
        return name.equals(host.isEmpty() ? address : host)
                || (name.equals("localhost") && DEFAULT_SOCKET_DIRECTORIES.contains(host));
    }

    public String hostInUrl() {
        return isSocket() ? "localhost" : bracketed(hostName().orElse(address));
    }

    private static String bracketed(String host) {
        return host.contains(":") ? "[" + host + "]" : host;
    }

    @Override
    public String toString() {
        return (isSocket() ? host : bracketed(address.isEmpty() ? host : address)) + ":" + port;
    }
}
