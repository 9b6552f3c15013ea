package io.keyswap.runbook.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.model.Reference;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import io.keyswap.model.Throttle;
import io.keyswap.runbook.notation.Units;
import io.keyswap.runbook.shell.RowHookCommand;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/** The commented runbook that {@code init} writes, and the JSON Schema that goes beside it. */
public final class Template {
    public static final String SCHEMA_FILE = "runbook.schema.json";

    private Template() {}

    public static String runbook(Spec spec, Settings settings) {
        return runbook(List.of(spec), settings);
    }

    public static String runbook(List<Spec> specs, Settings settings) {
        return resource("template.yaml")
                .formatted(specs.stream().map(Template::key).collect(Collectors.joining("\n")), settings(settings));
    }

    public static String schema() {
        return resource(SCHEMA_FILE);
    }

    private static String key(Spec spec) {
        List<String> lines = new ArrayList<>(List.of("  - table: " + scalar(spec.table())));
        if (!spec.alongWith().isEmpty()) {
            lines.add("    along-with:");
        }
        spec.alongWith().forEach(table -> lines.add("      - " + scalar(table)));
        for (KeyReader.Field field : KeyReader.FIELDS) {
            field.get().apply(spec).ifPresent(value -> lines.add("    " + field.name() + ": " + scalar(value)));
        }
        if (!spec.references().isEmpty()) {
            lines.add("    reference:");
        }
        for (Reference reference : spec.references()) {
            lines.add("      - column: " + scalar(reference.column()));
            if (reference.when() != null) {
                lines.add("        when: " + scalar(reference.when()));
            }
        }
        RowHookCommand.of(spec).ifPresent(hook -> {
            lines.add("    row-hook: " + scalar(hook.command()));
            if (!hook.columns().isEmpty()) {
                lines.add("    row-hook-column:");
            }
            hook.columns().forEach(column -> lines.add("      - " + scalar(column)));
        });
        if (!spec.allowed().isEmpty()) {
            lines.add("    allow:");
        }
        spec.allowed().stream().sorted().forEach(hazard -> lines.add("      - " + scalar(hazard)));
        if (!spec.scan()) {
            lines.add("    no-scan: true");
        }
        if (spec.adopt()) {
            lines.add("    adopt: true");
        }
        return String.join("\n", lines);
    }

    private static String settings(Settings settings) {
        Throttle throttle = settings.throttle();
        Long wal = throttle.walBytesPerSecond();
        return String.join(
                "\n",
                "lock-timeout: " + exact(settings.lockTimeout()),
                "lock-wait: " + exact(settings.lockWait()),
                "workers: " + settings.workers(),
                optional("max-lag", throttle.maxLag() == null ? null : exact(throttle.maxLag()), "5s"),
                optional("max-wal-rate", wal == null ? null : exactSize(wal), "50MB"),
                optional("max-rows-per-second", throttle.rowsPerSecond(), "20000"));
    }

    private static String optional(String name, @Nullable Object value, String example) {
        return value == null ? "# " + name + ": " + example : name + ": " + value;
    }

    private static String exact(Duration duration) {
        String text = Units.text(duration);
        return Units.duration(text).equals(duration) ? text : duration.toMillis() + "ms";
    }

    private static String exactSize(long bytes) {
        String text = Units.size(bytes);
        return Units.bytesPerSecond(text) == bytes ? text : bytes + " B";
    }

    /** On one line, and in quotes where YAML needs them. */
    private static String scalar(String value) {
        DumperOptions options = new DumperOptions();
        options.setSplitLines(false);
        options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
        if (value.matches("(?s).*[\\p{Cc}\\p{Zl}\\p{Zp}\\p{Pi}\\p{Pf}\\u201A\\u201E].*")) {
            options.setDefaultScalarStyle(DumperOptions.ScalarStyle.DOUBLE_QUOTED);
        }
        return new Yaml(options).dump(value).replaceFirst("\n(\\.\\.\\.\n)?\\z", "");
    }

    private static String resource(String name) {
        try (InputStream stream = Objects.requireNonNull(Template.class.getResourceAsStream(name), name)) {
            return new String(stream.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
