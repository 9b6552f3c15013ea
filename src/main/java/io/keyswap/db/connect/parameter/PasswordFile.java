package io.keyswap.db.connect.parameter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A {@code .pgpass} file. The driver has a reader, but it takes its path only from the process's environment, knows no
 * socket directories and accepts a file that anyone can read.
 */
public record PasswordFile(Path path) {
    private static final String FIELD = "((?:[^:\\\\]++|\\\\.?)*+)";
    private static final Pattern ENTRY = Pattern.compile("(?!#)" + (FIELD + ":").repeat(4) + FIELD + ".*");

    /** The password on the first line that matches. */
    public Optional<String> find(Endpoint endpoint, String database, String user) {
        if (isExposed()) {
            return Optional.empty();
        }
        return read().lines()
                .map(ENTRY::matcher)
                .filter(Matcher::matches)
                .filter(entry -> accepts(entry.group(1), endpoint::isCalled)
                        && accepts(entry.group(2), String.valueOf(endpoint.port())::equals)
                        && accepts(entry.group(3), database::equals)
                        && accepts(entry.group(4), user::equals))
                .map(entry -> unescape(entry.group(5)))
                .findFirst();
    }

    /** Whether other users have access, in which case libpq ignores the file. */
    public boolean isExposed() {
        try {
            return !PosixFilePermissions.toString(Files.getPosixFilePermissions(path))
                    .endsWith("------");
        } catch (IOException | UnsupportedOperationException missingOrOnWindows) {
            return false;
        }
    }

    private String read() {
        try {
            return new String(Files.readAllBytes(path), UTF_8);
        } catch (IOException missingOrUnreadable) {
            // The server may want no password at all.
            return "";
        }
    }

    private static boolean accepts(String field, Predicate<String> wanted) {
        return field.equals("*") || wanted.test(unescape(field));
    }

    private static String unescape(String field) {
        return field.replaceAll("\\\\(.)", "$1");
    }
}
