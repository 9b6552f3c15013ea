package io.keyswap.db.connect.parameter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.keyswap.model.KeyswapException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A {@code pg_service.conf} file. The driver has a reader, but it takes its paths only from the process's environment
 * and knows only the driver's parameters.
 */
record ServiceFile(Path path) {
    /** libpq's directory is fixed when it is built. These are Debian's, Red Hat's, other Linux builds' and the source's. */
    private static final List<String> SYSTEM_DIRECTORIES = List.of(
            "/etc/postgresql-common", "/etc/sysconfig/pgsql", "/etc/postgresql", "/etc", "/usr/local/pgsql/etc");

    /** A service's parameters from the user's file or, if that has no such service, from the system's. */
    static Map<Keyword, String> lookUp(String service, Optional<String> namedFile, Map<String, String> environment) {
        List<Path> files = new ArrayList<>();
        files.add(namedFile.map(Path::of).orElse(UserFiles.locate(environment).serviceFile()));
        if (namedFile.isPresent() && !Files.exists(files.get(0))) {
            throw KeyswapException.usage(
                    "The service file " + files.get(0) + " does not exist. Correct PGSERVICEFILE, or unset it.");
        }
        String directory = environment.getOrDefault("PGSYSCONFDIR", "");
        (directory.isEmpty() ? SYSTEM_DIRECTORIES : List.of(directory))
                .stream()
                        .map(folder -> Path.of(folder, "pg_service.conf"))
                        .filter(Files::exists)
                        .findFirst()
                        .ifPresent(files::add);
        return files.stream()
                .filter(Files::exists)
                .flatMap(file -> new ServiceFile(file).find(service).stream())
                .findFirst()
                .orElseThrow(
                        () -> KeyswapException.usage(
                                "There is no service [" + service + "] in "
                                        + files.stream().map(Path::toString).collect(joining(" or "))
                                        + ". Check the name in PGSERVICE or the URL, and the files in PGSERVICEFILE and PGSYSCONFDIR."));
    }

    private Optional<Map<Keyword, String>> find(String service) {
        List<String> lines = read().lines().map(String::strip).toList();
        int index = 0;
        while (index < lines.size() && !lines.get(index).startsWith("[" + service + "]")) {
            index++;
        }
        if (index == lines.size()) {
            return Optional.empty();
        }
        Map<Keyword, String> keywords = new EnumMap<>(Keyword.class);
        for (index++; index < lines.size() && !lines.get(index).startsWith("["); index++) {
            if (!lines.get(index).isEmpty() && !lines.get(index).startsWith("#")) {
                readLine(lines.get(index), index + 1, keywords);
            }
        }
        return Optional.of(keywords);
    }

    /** As in libpq, the first of two values counts. No error quotes the line, which may hold a password. */
    private void readLine(String line, int number, Map<Keyword, String> keywords) {
        if (line.startsWith("ldap")) {
            throw invalid(number, "keyswap cannot look a service up in LDAP. Write its parameters into the file.");
        }
        String[] nameAndValue = line.split("=", 2);
        Keyword keyword = Keyword.named(nameAndValue[0])
                .filter(known -> nameAndValue.length == 2)
                .orElseThrow(() -> invalid(
                        number, "Write a connection parameter as name=value, with no space around the equals sign."));
        if (keyword == Keyword.SERVICE || keyword == Keyword.SERVICEFILE) {
            throw invalid(number, "A service cannot name another service. Write its parameters here.");
        }
        keywords.putIfAbsent(keyword, nameAndValue[1]);
    }

    private String read() {
        try {
            return new String(Files.readAllBytes(path), UTF_8);
        } catch (IOException e) {
            throw KeyswapException.usage(
                    "Cannot read the service file " + path + ". Check that it is a file, and that you may read it.");
        }
    }

    private KeyswapException invalid(int line, String advice) {
        return KeyswapException.usage(path + ", line " + line + ": " + advice);
    }
}
