package io.keyswap.export;

import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Sql;
import io.keyswap.model.Export;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.step.DurableId;
import io.keyswap.step.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Names the files of an export, and puts them into a directory beside those of other keys. */
public final class ExportFiles {
    private static final int START = 10;
    private static final int CUTOVER = 50;
    private static final String MARK = "-- keyswap export of ";
    private static final String FLYWAY_SCRIPT =
            "executeInTransaction=false\nplaceholderReplacement=false\nencoding=UTF-8\n";
    private static final String FLYWAY_SETTINGS =
            "# Concurrent index builds would wait for ever for Flyway's default lock.\n"
                    + "flyway.postgresql.transactional.lock=false\n";

    private final Script script;
    private final Export export;
    private final Settings settings;
    private final Map<String, String> files = new TreeMap<>();

    private ExportFiles(Script script, Export export, Settings settings) {
        this.script = script;
        this.export = export;
        this.settings = settings;
    }

    /**
     * Gives the names of the files that it wrote.
     *
     * @param facts what the script's query gives in the database that was read
     */
    public static List<String> write(Script script, String facts, Export export, Settings settings) {
        try {
            return new ExportFiles(script, export, settings).write(facts);
        } catch (IOException e) {
            throw KeyswapException.failed(
                    "Cannot write to " + export.directory() + ": "
                            + e.getClass().getSimpleName() + ", " + e.getMessage()
                            + "\nThe database was not changed. Give --out a directory that you may write to.",
                    e);
        }
    }

    private List<String> write(String facts) throws IOException {
        boolean psql = export.flywayVersion() == null;
        ScriptText forward = text(psql);
        ScriptText byHand = text(true);
        Files.createDirectories(export.directory());
        number(START, null, "start", forward.start(facts));
        script.parts()
                .forEach(part -> number(
                        part.phase().number(),
                        part.table(),
                        part.phase().name().toLowerCase(Locale.ROOT),
                        forward.part(part)));
        number(CUTOVER, null, "cutover", forward.cutover());
        share("rollback.sql", byHand.rollback());
        share("abort.sql", byHand.abort());
        share("finalize.sql", byHand.finish());
        if (!psql) {
            // Flyway runs a version once, so a cutover after a rollback is left to psql.
            share(
                    "cutover-again.sql",
                    script.parts().stream().map(byHand::part).collect(Collectors.joining("\n")) + byHand.cutover());
            files.put("keyswap-flyway.conf", FLYWAY_SETTINGS);
        }
        removeOutdated();
        for (Map.Entry<String, String> file : files.entrySet()) {
            Files.writeString(export.directory().resolve(file.getKey()), file.getValue());
        }
        return List.copyOf(files.keySet());
    }

    private ScriptText text(boolean psql) {
        return new ScriptText(script, new Bookmark(script), new StepText(settings, psql));
    }

    private void number(int phase, @Nullable DurableId table, String word, String body) {

        String name = (table == null ? script.id() + "_" + word : table + "_" + word + "_for_" + script.id()) + ".sql";
        if (export.flywayVersion() == null) {
            files.put(phase + "_" + name, heading(true) + body);
            return;
        }
        String version = export.flywayVersion() + "." + phase + "."
                + script.id().number() + (table == null ? "" : "." + table.number());
        String resets = sessionSettings().keySet().stream()
                .map(setting -> "RESET " + setting + ";\n")
                .collect(Collectors.joining());
        files.put("V" + version + "__" + name, heading(false) + body + "\n" + resets);
        files.put("V" + version + "__" + name + ".conf", FLYWAY_SCRIPT);
    }

    /** A file with a fixed name has one section for each key that was exported into the directory. */
    private void share(String name, String body) throws IOException {
        Path file = export.directory().resolve(name);
        String present = Files.exists(file) ? Files.readString(file) : "";
        if (!present.isEmpty() && !present.startsWith(MARK)) {
            throw KeyswapException.refused("Refused: " + file
                    + " was not written by keyswap.\nNothing was changed. Move it, or give --out another directory.");
        }
        Stream<String> others = Stream.of(present.split("(?m)^(?=" + MARK + "id\\$\\p{XDigit}{8}:)"))
                .filter(section -> !section.isEmpty() && !section.startsWith(MARK + script.id()));
        files.put(
                name,
                Stream.concat(others, Stream.of(heading(true) + body)).sorted().collect(Collectors.joining()));
    }

    /** An earlier export of this key may have had more tables, or another format. */
    private void removeOutdated() throws IOException {
        List<Path> candidates;
        try (Stream<Path> all = Files.list(export.directory())) {
            candidates = all.filter(file -> file.getFileName().toString().matches("V?[0-9].*id\\$.*\\.sql")
                            && !files.containsKey(file.getFileName().toString()))
                    .toList();
        }
        for (Path file : candidates) {
            if (Files.readString(file).startsWith(MARK + script.id())) {
                if (file.getFileName().toString().startsWith("V")
                        && !file.getFileName().toString().startsWith("V" + export.flywayVersion() + ".")) {
                    // Flyway may have applied it, and would miss it.
                    continue;
                }
                Files.delete(file);
                Files.deleteIfExists(file.resolveSibling(file.getFileName() + ".conf"));
            }
        }
    }

    private String heading(boolean psql) {
        return StepText.comment(MARK.substring("-- ".length()) + script.id() + ": " + script.subject())
                + (psql
                        ? "-- For psql, outside a transaction. It is safe to run again.\n\\set ON_ERROR_STOP on\n\\encoding UTF8\n"
                        : "")
                + sessionSettings().entrySet().stream()
                        .map(setting -> "SET " + setting.getKey() + " = " + setting.getValue() + ";\n")
                        .collect(Collectors.joining())
                + (psql ? becomeOwner() : "") + "\n";
    }

    /** For a member that does not inherit the owner's privileges. Flyway has a setting of its own for that. */
    private String becomeOwner() {
        return StepText.block("BEGIN PERFORM set_config('role', pg_get_userbyid(relowner), false) FROM pg_class"
                + " WHERE relkind IN ('r', 'p') AND relnamespace::regnamespace || '.' || quote_ident(relname) = "
                + Sql.literal(script.keyTable())
                + " AND NOT pg_has_role(relowner, 'USAGE'); END");
    }

    private Map<String, String> sessionSettings() {
        Map<String, String> wanted = new TreeMap<>();
        PinnedSettings.all().forEach((name, value) -> wanted.put(name, Sql.literal(value)));
        wanted.put("search_path", script.searchPath());
        // Each blocking step sets its own. An index build blocks nobody while it waits.
        wanted.put("lock_timeout", "0");
        wanted.put("client_min_messages", "warning");
        if (script.serverVersion() < 17) {
            wanted.remove("transaction_timeout");
        }
        return wanted;
    }
}
