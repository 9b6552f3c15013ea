package io.keyswap.cli.command;

import io.keyswap.Keyswap;
import io.keyswap.cli.all.AllExports;
import io.keyswap.cli.all.Sweep;
import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.LockOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableOrRunbook;
import io.keyswap.cli.output.Text;
import io.keyswap.model.Export;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import io.keyswap.model.Settings;
import io.keyswap.model.Spec;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "export",
        description = "Write the migration as SQL files, for psql or Flyway alone. Changes nothing in the database.",
        footer = {
            "  keyswap export orders --to bigint --format sql --out migration",
            "  keyswap export --all --to bigint --out migration",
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
    private final AllOptions all = new AllOptions();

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
        Settings settings = locks.applyTo(Settings.defaults());
        Optional<Selection> selection = all.selection(subject);
        if (selection.isPresent()) {
            Function<Keyswap, List<Spec>> finder = specOptions.newSpecs(selection.get());
            return common.withDatabase(settings, database -> {
                Sweep sweep = new Sweep(database, common, selection.get());
                List<Spec> specs = finder.apply(database.keyswap());
                return specs.isEmpty()
                        ? sweep.nothingToWiden()
                        : print(
                                new AllExports(sweep).write(specs, export),
                                "The last ones cut over, one for each migration.");
            });
        }
        if (subject.hasRunbook()) {
            throw KeyswapException.refused("Refused: SQL alone cannot run a runbook's gates, hooks or health checks."
                    + "\nNothing was changed. Export one key at a time, with its flags.");
        }
        Spec spec = specOptions.spec(subject.keys());
        return print(
                common.withKeyswap(settings, keyswap -> keyswap.export(spec, export)),
                format == Format.SQL ? "The last of them cuts over." : "The last version cuts over.");
    }

    private int print(List<String> files, String cutover) {
        return common.output()
                .print(
                        Map.of("directory", out.toString(), "files", files),
                        () -> String.join("\n", files) + "\n\nWrote " + Text.count(files.size(), "file") + " to " + out
                                + ". "
                                + (format == Format.SQL
                                        ? "Run the numbered ones in order with psql -f. "
                                        : "Give Flyway the setting in keyswap-flyway.conf. ")
                                + cutover);
    }
}
