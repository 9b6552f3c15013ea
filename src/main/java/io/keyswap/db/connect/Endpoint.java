package io.keyswap.db.connect;

import io.keyswap.model.KeyswapException;
import java.io.File;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Where one server listens. The host is a name, an address or the directory of a Unix socket. */
record Endpoint(String host, int port) {
    private static final int DEFAULT_PORT = 5432;
    private static final Pattern NAME_OR_ADDRESS =
            Pattern.compile("[\\w.-]+|[\\p{XDigit}.]*(:[\\p{XDigit}.]*){2,}(%[\\w.-]+)?");

    /** libpq's default is fixed when it is built: the first by Linux distributions, the second by everyone else. */
    private static final List<String> DEFAULT_SOCKET_DIRECTORIES = List.of("/var/run/postgresql", "/tmp");

    /** Pairs libpq's comma-separated lists, where an empty entry means the default and one port serves every host. */
    static List<Endpoint> parse(String hostList, String portList) {
        String[] hosts = hostList.split(",", -1);
        String[] ports = portList.split(",", -1);
        if (ports.length != 1 && ports.length != hosts.length) {
            throw KeyswapException.usage("The connection settings name " + hosts.length + " host(s) but " + ports.length
                    + " ports. Give one port, or one for each host.");
        }
        return IntStream.range(0, hosts.length)
                .mapToObj(index -> of(hosts[index].strip(), parsePort(ports[ports.length == 1 ? 0 : index].strip())))
                .toList();
    }

    private static Endpoint of(String host, int port) {
        if (host.isEmpty()) {
            return DEFAULT_SOCKET_DIRECTORIES.stream()
                    .map(directory -> new Endpoint(directory, port))
                    .filter(endpoint -> endpoint.socketFile().exists())
                    .findFirst()
                    .orElse(new Endpoint("localhost", port));
        }
        Endpoint endpoint = new Endpoint(host, port);
        if (!endpoint.isSocket() && !NAME_OR_ADDRESS.matcher(host).matches()) {
            throw KeyswapException.usage(Keyword.HOST.origin()
                    + " must be a host name, an IP address or the absolute path of a socket directory, with no port.");
        }
        return endpoint;
    }

    private static int parsePort(String text) {
        if (text.isEmpty()) {
            return DEFAULT_PORT;
        }
        int port = text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
        if (port < 1 || port > 65_535) {
            throw KeyswapException.usage(Keyword.PORT.origin() + " must be a number from 1 to 65535.");
        }
        return port;
    }

    boolean isSocket() {
        return host.startsWith("/");
    }

    File socketFile() {
        return new File(host, ".s.PGSQL." + port);
    }

    /** A password file calls the default socket {@code localhost}. */
    boolean isCalled(String name) {
        return name.equals(host) || (name.equals("localhost") && DEFAULT_SOCKET_DIRECTORIES.contains(host));
    }

    String hostInUrl() {
        return !isSocket() && host.contains(":") ? "[" + host + "]" : host;
    }

    @Override
    public String toString() {
        return hostInUrl() + ":" + port;
    }
}
