package io.keyswap.testing;

import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A schema and its migration, from one SQL file. Lines such as {@code -- to: bigint} give the spec, by the names of
 * the command line's flags. Lines such as {@code -- @writes} start a section.
 *
 * <ul>
 *   <li>{@code -- refused: TEXT}, repeatable: the migration is refused with each of these texts
 *   <li>{@code -- warns: CODE}, repeatable: the plan has a finding with this code
 *   <li>{@code -- only: columns}: the case is not run with the strategy copy as well
 *   <li>{@code -- since: 15}: the oldest server that the schema works on
 *   <li>{@code -- tablespace: NAME [owner ROLE]}: makes one, under a name that no other case uses
 *   <li>{@code @superuser}: runs before the schema, and {@code @superuser-afterwards} after it
 *   <li>{@code @writes}: the application; {@code {n}} is the round, and {@code {{text}}} goes while the new key is live
 *   <li>{@code @definitions}: the file for the flag of that name
 *   <li>{@code @expect}: the blocking DDL that does the same migration
 * </ul>
 *
 * <p>Without {@code @expect}, the result is held against the schema built with the new type from the start: {@code
 * <<int|bigint>>} is the one before and the other after. That is stricter, since ALTER TYPE itself loses some names and
 * settings. A line that starts with {@code -- 15+} is SQL from that version on.
 */
public record Case(String name, String text) {
    private static final Pattern HEADER = Pattern.compile("(?m)^-- ([a-z-]+): (.*)$");
    private static final Pattern CHOICE = Pattern.compile("<<(.*?)\\|(?<!\\|\\|)(?!\\|)(.*?)>>");
    private static final Pattern VERSIONED = Pattern.compile("(?m)^ *-- (\\d+)\\+ ");

    public static List<Case> in(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            List<Case> cases = new ArrayList<>();
            for (Path file : files.sorted().toList()) {
                cases.add(new Case(file.getFileName().toString(), Files.readString(file)));
            }
            return cases;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<String> header(String key) {
        return HEADER.matcher(text)
                .results()
                .filter(line -> line.group(1).equals(key))
                .map(line -> line.group(2))
                .toList();
    }

    /** The case with the lines that this version of the server understands. */
    public Case on(int version) {
        return new Case(
                name,
                VERSIONED.matcher(text).replaceAll(mark -> Integer.parseInt(mark.group(1)) <= version ? "" : "$0"));
    }

    /** The same case for the strategy copy. */
    public Case copied() {
        return new Case(name + ", copied", "-- strategy: copy\n" + text);
    }

    public boolean copies() {
        return header("strategy").contains("copy");
    }

    public String schema() {
        return schemaWith("$1");
    }

    /** The schema as it would be written for the new type. */
    public String newSchema() {
        return schemaWith("$2");
    }

    private String schemaWith(String choice) {
        return CHOICE.matcher(text.split("(?m)^-- @", 2)[0]).replaceAll(choice);
    }

    public String section(String title) {
        String[] parts = text.split("(?m)^-- @" + title + "\n", 2);
        return parts.length < 2 ? "" : parts[1].split("(?m)^-- @", 2)[0];
    }

    public String writes(int round, boolean newKeyLive) {
        return section("writes")
                .replace("{n}", String.valueOf(round))
                .replaceAll("\\{\\{(.*?)}}", newKeyLive ? "" : "$1");
    }

    public Spec spec() {
        Map<String, BiFunction<Spec, String, Spec>> flags = Map.of(
                "to",
                Spec::to,
                "column",
                Spec::column,
                "strip-prefix",
                Spec::stripPrefix,
                "using",
                Spec::using,
                "reverse",
                Spec::reverse,
                "default",
                Spec::defaultExpression,
                "generate",
                Spec::generate,
                "allow",
                Spec::allow,
                "strategy",
                Spec::strategy,
                "reference",
                Case::reference);
        List<String> tables = header("table");
        Spec spec = Spec.table(tables.get(0)).alongWith(tables.subList(1, tables.size()));
        for (Map.Entry<String, BiFunction<Spec, String, Spec>> flag : flags.entrySet()) {
            for (String value : header(flag.getKey())) {
                spec = flag.getValue().apply(spec, value);
            }
        }
        return section("definitions").isEmpty() ? spec : spec.definitions(section("definitions"));
    }

    private static Spec reference(Spec spec, String value) {
        String[] parts = value.split(" when ", 2);
        return spec.reference(new Reference(parts[0], parts.length == 2 ? parts[1] : null));
    }

    @Override
    public String toString() {
        return name;
    }
}
