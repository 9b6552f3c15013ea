package io.keyswap.rehearsal;

import io.keyswap.db.connect.ConnectionSettings;
import io.keyswap.rehearsal.RehearsalReport.Change;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A schema as pg_dump prints it, which is a judge that shares no code with the migration. */
record SchemaText(Map<String, List<String>> definitions) {
    private static final Pattern HEADING = Pattern.compile("-- Name: (.*); Type: ([A-Z ]+); Schema: (.*); Owner: .*");
    private static final Pattern FILLER =
            Pattern.compile("|--|-- PostgreSQL database dump complete|SET default_table.*|\\\\unrestrict .*");
    private static final Pattern OWN_EXTENSION =
            Pattern.compile("CREATE EXTENSION .* WITH SCHEMA keyswap;|COMMENT ON EXTENSION .*");

    /** The server keeps options of its own on a column, with the prefix pg_, and a new column has other values. */
    private static final Pattern SERVERS_OPTIONS = Pattern.compile("(?<= SET \\()pg_\\w+=[^,)]*(, )?|, pg_\\w+=[^,)]*");

    private static final Pattern COLUMN_OPTIONS = Pattern.compile("ALTER .* ALTER COLUMN .* SET \\(.*\\);");

    static SchemaText read(ClientProgram dump, ConnectionSettings database) {
        List<String> arguments = List.of("--schema-only", "--encoding=UTF8", "--exclude-schema=keyswap");
        return parse(dump.succeed(database, new byte[0], arguments).text());
    }

    private static SchemaText parse(String dump) {
        Map<String, List<String>> definitions = new LinkedHashMap<>();
        List<String> lines = new ArrayList<>();
        for (String line : dump.lines().toList()) {
            Matcher heading = HEADING.matcher(line);
            if (heading.matches()) {
                String schema = heading.group(3).equals("-") ? "" : heading.group(3) + ".";
                lines = definitions.computeIfAbsent(
                        heading.group(2) + " " + schema + heading.group(1), unused -> new ArrayList<>());
            } else if (COLUMN_OPTIONS.matcher(line).matches()) {
                Optional.of(SERVERS_OPTIONS.matcher(line).replaceAll(""))
                        .filter(users -> !users.endsWith(" SET ();"))
                        .ifPresent(lines::add);
            } else if (!FILLER.matcher(line).matches()) {
                // A column that moves to the end gives the one before it a comma.
                lines.add(line.strip().replaceFirst(",$", ""));
            }
        }
        // Like the ledger, an extension that keyswap installed in its own schema is no part of the user's.
        definitions.values().removeIf(definition -> definition.stream().anyMatch(OWN_EXTENSION.asMatchPredicate()));
        return new SchemaText(definitions);
    }

    List<Change> changesTo(SchemaText later) {
        return Stream.concat(definitions.keySet().stream(), later.definitions.keySet().stream())
                .distinct()
                .filter(object -> !lines(object).equals(later.lines(object)))
                .map(object -> new Change(
                        object,
                        without(lines(object), later.lines(object)),
                        without(later.lines(object), lines(object))))
                .toList();
    }

    private List<String> lines(String object) {
        return definitions.getOrDefault(object, List.of());
    }

    private static List<String> without(List<String> lines, List<String> others) {
        List<String> rest = new ArrayList<>(lines);
        others.forEach(rest::remove);
        return List.copyOf(rest);
    }
}
