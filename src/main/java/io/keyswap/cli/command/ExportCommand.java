package io.keyswap.cli.command;

import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.Text;
import io.keyswap.model.Export;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "export",
        description = "Write the migration as SQL files, for psql or Flyway alone. Changes nothing in the database.",
        footer = {
            "  keyswap export orders --to bigint --format sql --out migration",
            "  keyswap export orders --to bigint --format flyway --flyway-version 42 --out db/migration"
        })
public final class ExportCommand implements Callable<Integer> {
    enum Format {
        SQL,
        FLYWAY
    }

    @Mixin
    private final TableOrRunbook.Several subject = new TableOrRunbook.Several();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            order = 150,
            required = true,
            description = "Where to write the files.")
    private Path out = Path.of("");

    @Option(names = "--format", paramLabel = "FORMAT", order = 151, description = "sql (the default), or flyway.")
    private Format format = Format.SQL;

    @Option(
            names = "--flyway-version",
            paramLabel = "NUMBER",
            order = 152,
            description = "What the migrations' versions start with. Default: 1.")
    private @Nullable String flywayVersion;

    @Mixin
    private final LockOptions locks = new LockOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        if (format == Format.SQL && flywayVersion != null) {
            throw KeyswapException.usage("--flyway-version is for --format flyway.");
        }
        Export export = new Export(out, format == Format.SQL ? null : Objects.requireNonNullElse(flywayVersion, "1"));
        if (subject.hasRunbook()) {
            throw KeyswapException.refused("Refused: SQL alone cannot run a runbook's gates, hooks or health checks."
                    + "\nNothing was changed. Export one key at a time, with its flags.");
        }
        Spec spec = specOptions.spec(subject.keys());
        List<String> files =
                common.withKeyswap(locks.applyTo(Settings.defaults()), keyswap -> keyswap.export(spec, export));
        return common.output()
                .print(
                        Map.of("directory", out.toString(), "files", files),
                        () -> String.join("\n", files) + "\n\nWrote " + Text.count(files.size(), "file") + " to " + out
                                + ". "
                                + (format == Format.SQL
                                        ? "Run the numbered ones in order with psql -f. The last of them cuts over."
                                        : "Give Flyway the setting in keyswap-flyway.conf. The last version cuts over."));
    }
}
