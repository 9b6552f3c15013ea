package io.keyswap.cli.option;

import io.keyswap.model.KeyswapException;
import io.keyswap.model.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The mixin with which a command works on a whole database. */
public final class AllOptions {
    @Option(
            names = "--all",
            order = 20,
            description = "Every integer key that is narrower than --to, or else every migration under way.")
    private boolean all;

    @Option(
            names = "--schema",
            paramLabel = "NAME",
            order = 21,
            description = "With --all: only the keys of this schema. Repeatable.")
    private List<String> schemas = new ArrayList<>();

    @Option(
            names = "--exclude",
            paramLabel = "TABLE",
            order = 22,
            description =
                    "With --all: leave this table or TABLE.COLUMN as it is, and every key that it holds. Repeatable.")
    private List<String> excluded = new ArrayList<>();

    /** Empty without --all. */
    public Optional<Selection> selection(TableOrRunbook subject) {
        return selection(subject.hasRunbook() || !subject.words().isEmpty());
    }

    /** @param named whether the command line names a table or a runbook */
    public Optional<Selection> selection(boolean named) {
        if (!all && !(schemas.isEmpty() && excluded.isEmpty())) {
            throw KeyswapException.usage("--schema and --exclude narrow --all. Add --all, or leave them out.");
        }
        if (all && named) {
            throw KeyswapException.usage(
                    "--all finds the tables itself, and takes no table or runbook. Give the new type with --to, and narrow it with --schema or --exclude.");
        }
        return Optional.of(new Selection(schemas, excluded)).filter(selection -> all);
    }
}
