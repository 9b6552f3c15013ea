package io.keyswap.runbook.file;

import io.keyswap.model.Finish;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.runbook.shell.RowHookCommand;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads one item of {@code keys}, whose names are those of the flags. */
final class KeyReader {
    /** A setting of the spec that is one piece of text. */
    record Field(
            String name,
            Function<YamlEntry, String> read,
            BiFunction<Spec, String, Spec> set,
            Function<Spec, Optional<String>> get) {}

    static final List<Field> FIELDS = List.of(
            new Field("column", YamlEntry::text, Spec::column, Spec::column),
            new Field("strategy", KeyReader::type, Spec::strategy, Spec::strategy),
            new Field("to", KeyReader::type, Spec::to, Spec::to),
            new Field("strip-prefix", YamlEntry::exactText, Spec::stripPrefix, Spec::stripPrefix),
            new Field("using", YamlEntry::text, Spec::using, Spec::using),
            new Field("reverse", YamlEntry::text, Spec::reverse, Spec::reverse),
            new Field("default", YamlEntry::text, Spec::defaultExpression, Spec::defaultExpression),
            new Field("generate", KeyReader::format, Spec::generate, Spec::generate),
            new Field("time-from", YamlEntry::text, Spec::timeFrom, Spec::timeFrom),
            new Field("add-column", YamlEntry::text, Spec::addColumn, Spec::addColumn),
            new Field("old-schema", YamlEntry::text, Spec::oldSchema, Spec::oldSchema),
            new Field("new-schema", YamlEntry::text, Spec::newSchema, Spec::newSchema),
            new Field("definitions", KeyReader::definitions, Spec::definitions, Spec::definitions));

    static final List<String> KEY = Stream.of(
                    Stream.of("table", "along-with"),
                    FIELDS.stream().map(Field::name),
                    Stream.of(
                            "reference",
                            "row-hook",
                            "row-hook-column",
                            "allow",
                            "no-scan",
                            "adopt",
                            "keep-old-as",
                            "old-schema-unused",
                            "new-schema-unused"))
            .flatMap(Function.identity())
            .toList();
    static final List<String> REFERENCE = List.of("column", "when");

    private KeyReader() {}

    static Runbook.Key read(YamlEntry entry, boolean perSchema) {
        YamlEntry.Section key = entry.section(KEY);
        YamlEntry table = key.get("table");
        if (perSchema && Target.parts(table.text()) > 1) {
            throw table.error("With a list of schemas, write the table without its schema.");
        }
        Spec spec = Spec.table(table.text()).scan(!key.isTrue("no-scan")).adopt(key.isTrue("adopt"));
        for (YamlEntry other : key.items("along-with")) {
            if (perSchema && Target.parts(other.text()) > 2) {
                throw other.error("With a list of schemas, write the table without its schema.");
            }
        }
        spec = spec.alongWith(
                key.items("along-with").stream().map(YamlEntry::text).toList());
        for (Field field : FIELDS) {
            Optional<String> value = key.find(field.name()).map(field.read());
            spec = value.isPresent() ? field.set().apply(spec, value.get()) : spec;
        }
        if (spec.to().isEmpty() && spec.generate().isEmpty() && spec.addColumn().isEmpty()) {
            throw table.error("This key needs \"to\" with its new type, as in \"to: bigint\".");
        }
        for (YamlEntry reference : key.items("reference")) {
            spec = spec.reference(reference(reference));
        }
        if (key.find("row-hook").isEmpty() && !key.items("row-hook-column").isEmpty()) {
            throw key.get("row-hook-column")
                    .error("These columns are for a row hook. Give its command as \"row-hook\".");
        }
        spec = RowHookCommand.addTo(
                spec,
                key.text("row-hook").orElse(null),
                key.items("row-hook-column").stream().map(YamlEntry::text).toList());
        for (YamlEntry hazard : key.items("allow")) {
            for (String code : hazard.text().toLowerCase(Locale.ROOT).split(",")) {
                spec = spec.allow(code.strip());
            }
        }
        return new Runbook.Key(
                spec,
                new Finish(key.text("keep-old-as").orElse(null), key.isTrue("old-schema-unused")),
                key.isTrue("new-schema-unused"));
    }

    private static Reference reference(YamlEntry entry) {
        if (!entry.isSection()) {
            return new Reference(entry.text(), null);
        }
        YamlEntry.Section reference = entry.section(REFERENCE);
        return new Reference(
                reference.get("column").text(), reference.text("when").orElse(null));
    }

    /** The statements themselves, or the name of a file beside the runbook. */
    private static String definitions(YamlEntry entry) {
        return entry.as(text -> text.matches("(?i)[^;\\n]*\\.sql") ? SqlFile.read(entry.sibling(text)) : text);
    }

    /** SQL folds the case of a type's name, unless it is quoted. */
    private static String type(YamlEntry entry) {
        String type = entry.text();
        return type.matches("[\\p{ASCII}&&[^\"']]*") ? type.toLowerCase(Locale.ROOT) : type;
    }

    /** What follows the format's name can be an alphabet, where case counts. */
    private static String format(YamlEntry entry) {
        String[] parts = entry.text().split(":", 2);
        return parts[0].toLowerCase(Locale.ROOT) + (parts.length > 1 ? ":" + parts[1] : "");
    }
}
