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
 *   <li>{@code -- since: 15}: the oldest server that the schema works on
 *   <li>{@code @superuser}: runs before the schema
 *   <li>{@code @writes}: the application; {@code {n}} is the round, and {@code {{text}}} goes while the new key is live
 *   <li>{@code @expect}: the blocking DDL that does the same migration
 * </ul>
 */
public record Case(String name, String text) {
    private static final Pattern HEADER = Pattern.compile("(?m)^-- ([a-z-]+): (.*)$");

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

    public String schema() {
        return text.split("(?m)^-- @", 2)[0];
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
                "to", Spec::to,
                "column", Spec::column,
                "strip-prefix", Spec::stripPrefix,
                "using", Spec::using,
                "reverse", Spec::reverse,
                "default", Spec::defaultExpression,
                "generate", Spec::generate,
                "allow", Spec::allow,
                "reference", Case::reference);
        Spec spec = Spec.table(header("table").get(0));
        for (Map.Entry<String, BiFunction<Spec, String, Spec>> flag : flags.entrySet()) {
            for (String value : header(flag.getKey())) {
                spec = flag.getValue().apply(spec, value);
            }
        }
        return spec;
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
