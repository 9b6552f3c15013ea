package io.keyswap.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.keyswap.cli.option.AllOptions;
import io.keyswap.cli.option.CommonOptions;
import io.keyswap.cli.option.SettingsOptions;
import io.keyswap.cli.option.SpecOptions;
import io.keyswap.cli.option.TableNames;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import io.keyswap.model.Spec;
import io.keyswap.runbook.file.Template;
import io.keyswap.runbook.shell.Shell;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "init",
        description = "Write a commented runbook file for a key. Only --all needs a database.",
        footer = {
            "  keyswap init orders --to bigint",
            "  keyswap init --all --to bigint -f runbooks/widen.yaml",
            "  keyswap init trackingevents --to uuid --strip-prefix trk_ -f runbooks/tracking.yaml"
        })
public final class InitCommand implements Callable<Integer> {
    record Written(String file, boolean changed) {}

    @Parameters(arity = "0..*", paramLabel = "TABLE", description = "The key's table, written as in SQL.")
    private List<String> tables = new ArrayList<>();

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            order = 10,
            description = "The file to write, or - for standard output. Default: TABLE.yaml.")
    private @Nullable Path file;

    @Mixin
    private final AllOptions all = new AllOptions();

    @Mixin
    private final SpecOptions specOptions = new SpecOptions();

    @Mixin
    private final SettingsOptions settingsOptions = new SettingsOptions();

    @Mixin
    private final CommonOptions common = new CommonOptions();

    @Override
    public Integer call() {
        Optional<Selection> selection = all.selection(!tables.isEmpty());
        List<Spec> specs = selection.map(this::found).orElseGet(this::named);
        String text = Template.runbook(specs, settingsOptions.settings());
        Path path = file == null ? defaultFile(selection.isPresent() ? "all" : tables.get(0)) : file;
        if (path.toString().equals("-")) {
            return common.output().print(Map.of("runbook", text), text::stripTrailing);
        }
        Written written = new Written(path.toString(), write(path, text.getBytes(UTF_8)));
        return common.output()
                .print(
                        written,
                        () -> (written.changed() ? "Wrote " + path + "." : path + " is there already.")
                                + "\nNext: keyswap plan -f " + Shell.word(path.toString())
                                + common.commands().url());
    }

    private List<Spec> named() {
        if (tables.isEmpty()) {
            throw KeyswapException.usage("Name the table, or give --all.");
        }
        return List.of(specOptions.spec(TableNames.checked(tables)));
    }

    /** The file lists the keys, so that a later run does just what was reviewed. */
    private List<Spec> found(Selection selection) {
        List<Spec> specs = common.withKeyswap(settingsOptions.settings(), specOptions.newSpecs(selection));
        if (specs.isEmpty()) {
            throw KeyswapException.refused(
                    "No key, and no column that refers to one, is left to widen, so no runbook was written.");
        }
        return specs;
    }

    private static Path defaultFile(String table) {
        String name =
                table.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9_]+", "-").replaceAll("^-|-$", "");
        return Path.of((name.isEmpty() ? "runbook" : name) + ".yaml");
    }

    private static boolean write(Path path, byte[] runbook) {
        try {
            if (Files.isRegularFile(path)
                    && Files.size(path) == runbook.length
                    && Arrays.equals(Files.readAllBytes(path), runbook)) {
                return false;
            }
            Path folder = path.getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            Path schema = path.resolveSibling(Template.SCHEMA_FILE);
            Files.write(path, runbook, StandardOpenOption.CREATE_NEW);
            if (Files.notExists(schema)) {
                Files.writeString(schema, Template.schema());
            }
            return true;
        } catch (FileAlreadyExistsException e) {
            throw KeyswapException.refused(
                    e.getFile() + " exists, and init overwrites nothing. Name another file with -f.");
        } catch (AccessDeniedException e) {
            throw KeyswapException.failed("Cannot write " + e.getFile() + ": permission denied.", e);
        } catch (IOException e) {
            throw KeyswapException.failed("Cannot write " + path + ": " + e.getMessage() + ".", e);
        }
    }
}
