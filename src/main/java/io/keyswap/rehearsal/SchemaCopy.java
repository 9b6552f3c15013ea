package io.keyswap.rehearsal;

import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.model.KeyswapException;
import io.keyswap.rehearsal.ClientProgram.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A database's schema, restored in two halves so that rows can be loaded before there is any trigger to fire. */
final class SchemaCopy {
    private static final Pattern ENTRY = Pattern.compile("(?m)^(\\d+); \\d+ \\d+ (.*)$");
    /** What could reach another system from the copy, or run when it changes. */
    private static final Pattern OUTWARD = Pattern.compile(
            "(?:SERVER|FOREIGN DATA WRAPPER|FOREIGN TABLE|EVENT TRIGGER) .*"
                    + "|EXTENSION - (?:\\w+_fdw|aws_\\w+|dblink|http|pg_net|pg_cron|pg_background|pglogical|plproxy|wrappers) .*");

    private static final Pattern NEEDLESS =
            Pattern.compile("(?:USER MAPPING|MATERIALIZED VIEW DATA|COMMENT - EXTENSION) .*");
    private static final Pattern FAILED_STATEMENT =
            Pattern.compile("(?s)could not execute query: (?:ERROR: +)?([^\\n]*).*?Command was: \\s*([^\\n]*)");

    private record Unreadable(String name, String pattern) {}

    private final ClientProgram restore;
    private final byte[] archive;
    private final List<String> entries = new ArrayList<>();
    private final List<String> notCopied = new ArrayList<>();

    SchemaCopy(ClientProgram dump, ClientProgram restore, ConnectionSettings source, Session session) {
        this.restore = restore;
        List<String> arguments = new ArrayList<>(List.of(
                "--format=custom",
                "--schema-only",
                "--encoding=UTF8",
                "--exclude-schema=keyswap",
                "--no-subscriptions",
                "--no-security-labels",
                "--lock-wait-timeout=10000"));
        for (Unreadable table : session.rows(Unreadable.class, Sql.file("rehearsal/unreadable.sql"))) {
            arguments.add("--exclude-table=" + table.pattern());
            notCopied.add("TABLE " + table.name() + ": this role may not read it");
        }
        archive = dump.succeed(source, new byte[0], arguments).output;

        Matcher entry = ENTRY.matcher(
                restore.succeed(source, archive, List.of("--list")).text());
        while (entry.find()) {
            if (OUTWARD.matcher(entry.group(2)).matches()) {
                // The last word is the owner.
                notCopied.add(entry.group(2).replaceFirst(" \\S*$", "").replace(" - ", " ")
                        + ": it could reach outside the copy");
            } else if (!NEEDLESS.matcher(entry.group(2)).matches()) {
                entries.add(entry.group(1));
            }
        }
    }

    void createTables(ScratchDatabase scratch) {
        restore(scratch, "pre-data");
    }

    void createIndexesAndTriggers(ScratchDatabase scratch) {
        restore(scratch, "post-data");
    }

    List<String> notCopied() {
        return List.copyOf(notCopied);
    }

    /** Goes on past an object that this role or server cannot have, since most have nothing to do with the key. */
    private void restore(ScratchDatabase scratch, String section) {
        try {
            Path list = Files.createTempFile("keyswap-rehearsal", ".list");
            try {
                Files.write(list, entries);
                Result result = restore.run(
                        scratch.settings(),
                        archive,
                        List.of(
                                "--dbname=" + scratch.name(),
                                "--section=" + section,
                                "--use-list=" + list,
                                "--no-owner",
                                "--no-tablespaces"));
                if (result.status != 0 && !result.errors.contains("errors ignored on restore")) {
                    throw restore.failure(result);
                }
                FAILED_STATEMENT
                        .matcher(result.errors)
                        .results()
                        // A newer pg_restore asks for settings that an older server does not have.
                        .filter(failure -> !failure.group(2).startsWith("SET "))
                        .forEach(failure ->
                                notCopied.add(failure.group(2).replaceFirst("[ (;]+$", "") + ": " + failure.group(1)));
            } finally {
                Files.delete(list);
            }
        } catch (IOException e) {
            throw KeyswapException.failed("Cannot write a temporary file: " + e.getMessage(), e);
        }
    }
}
