package io.keyswap.cli.option;

import io.keyswap.Keyswap;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Selection;
import io.keyswap.model.Spec;
import io.keyswap.model.Status;
import io.keyswap.runbook.file.SqlFile;
import io.keyswap.runbook.shell.RowHookCommand;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The mixin that says what to migrate. The command itself takes the table. */
public final class SpecOptions {
    private static final Set<String> FOR_ALL =
            Set.of("--to", "--strategy", "--reference", "--when", "--allow", "--no-scan", "--definitions");

    @CommandLine.Spec(CommandLine.Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @CommandLine.Spec
    private @Nullable CommandSpec own;

    @Option(names = "--to", paramLabel = "TYPE", order = 100, description = "The new type, such as bigint or uuid.")
    private @Nullable String to;

    @Option(names = "--column", paramLabel = "NAME", order = 101, description = "The column of a composite key.")
    private @Nullable String column;

    @Option(
            names = "--strip-prefix",
            paramLabel = "TEXT",
            order = 102,
            description = "For text to uuid: the prefix of every key, such as trk_.")
    private @Nullable String stripPrefix;

    @Option(
            names = "--using",
            paramLabel = "EXPR",
            order = 103,
            description = "SQL for the new value, in terms of the key column.")
    private @Nullable String using;

    @Option(
            names = "--reverse",
            paramLabel = "EXPR",
            order = 104,
            description = "SQL for the old value, where the key column stands for the new one.")
    private @Nullable String reverse;

    @Option(names = "--default", paramLabel = "EXPR", order = 105, description = "The new column's default.")
    private @Nullable String defaultExpression;

    @Option(
            names = "--generate",
            paramLabel = "FORMAT",
            order = 106,
            description = "Give rows new keys: uuid7, uuid4, uuid5:NAMESPACE, base62:N, nanoid:N, ulid or ksuid.")
    private @Nullable String generate;

    @Option(
            names = "--time-from",
            paramLabel = "COLUMN",
            order = 107,
            description = "The column that gives a time-ordered format each row's time.")
    private @Nullable String timeFrom;

    @Option(
            names = "--add-column",
            paramLabel = "NAME",
            order = 108,
            description = "Fill this unique column with generated values, and leave the primary key alone.")
    private @Nullable String addColumn;

    @Option(
            names = "--reference",
            paramLabel = "TABLE.COLUMN",
            order = 110,
            description = "A column that holds the key without a foreign key. Repeatable.")
    private List<String> references = new ArrayList<>();

    @Option(
            names = "--when",
            paramLabel = "CONDITION",
            order = 111,
            description = "The rows in which the --reference before it refers to this key.")
    private List<String> conditions = new ArrayList<>();

    @Option(
            names = "--allow",
            paramLabel = "HAZARD",
            split = ",",
            order = 112,
            description = "Accept a hazard that plan names. Repeatable.")
    private List<String> allowed = new ArrayList<>();

    @Option(
            names = "--no-scan",
            order = 113,
            description = "Skip the check beforehand that every value converts and none collide.")
    private boolean noScan;

    @Option(names = "--adopt", order = 114, description = "Take over a migration that was begun by hand.")
    private boolean adopt;

    @Option(
            names = "--old-schema",
            paramLabel = "NAME",
            order = 115,
            description = "Create a schema of views that shows the old key throughout.")
    private @Nullable String oldSchema;

    @Option(
            names = "--new-schema",
            paramLabel = "NAME",
            order = 116,
            description = "Create a schema of views that shows the new key throughout.")
    private @Nullable String newSchema;

    @Option(
            names = "--row-hook",
            paramLabel = "COMMAND",
            order = 117,
            description = "Pass each batch of rows to this command as JSON lines, for work outside the database.")
    private @Nullable String rowHook;

    @Option(
            names = "--row-hook-column",
            paramLabel = "NAME",
            order = 118,
            description = "A column that the row hook reads or sets. Repeatable.")
    private List<String> rowHookColumns = new ArrayList<>();

    @Option(
            names = "--strategy",
            paramLabel = "NAME",
            order = 119,
            description =
                    "How to migrate: columns adds a column to each table, and is the default; copy makes a new table for each.")
    private @Nullable String strategy;

    @Option(
            names = "--definitions",
            paramLabel = "FILE",
            order = 120,
            description = "A SQL file with the policies, defaults, views and functions that must change with the key.")
    private @Nullable Path definitions;

    /** A flag beside a runbook would make the run differ from what was reviewed. */
    public void requireNone() {
        ownFlags().findFirst().ifPresent(flag -> {
            throw KeyswapException.usage("With -f, the runbook says what to migrate. Put " + flag + " in the file.");
        });
    }

    /** Checks the flags now, and gives the way to find the migrations. Without --to they are those under way. */
    public Function<Keyswap, List<Spec>> specs(Selection selection) {
        ownFlags().filter(flag -> !FOR_ALL.contains(flag)).findFirst().ifPresent(flag -> {
            throw KeyswapException.usage(flag + " is about one migration. Name its tables in place of --all.");
        });
        String type = to;
        if (type == null && (strategy != null || !references.isEmpty())) {
            throw noType();
        }
        List<Reference> declared = pairedReferences();
        String defined = definitions == null ? null : SqlFile.read(definitions);
        return keyswap -> {
            List<Spec> found =
                    type == null ? underWay(keyswap, selection) : keyswap.widenAll(type, selection, declared);
            if (defined != null && found.size() > 1) {
                throw KeyswapException.usage(
                        "--definitions is for one migration, and --all finds " + found.size()
                                + ". Start the one that needs them by naming its tables. Then --all, without --definitions, takes it along with the others.");
            }
            return found.stream()
                    .map(spec -> set(withSharedFlags(spec), Spec::definitions, defined))
                    .toList();
        };
    }

    /** The same, for a command that has no use for a migration under way. */
    public Function<Keyswap, List<Spec>> newSpecs(Selection selection) {
        if (to == null) {
            throw noType();
        }
        return specs(selection);
    }

    private static List<Spec> underWay(Keyswap keyswap, Selection selection) {
        List<Status> statuses = keyswap.underWay(selection);
        if (statuses.isEmpty()) {
            throw KeyswapException.usage(
                    "No migration is under way. Give the new type with --to, as in --all --to bigint.");
        }
        return statuses.stream().map(status -> Spec.table(status.table())).toList();
    }

    public Spec spec(List<String> tables) {
        if (to == null && generate == null && addColumn == null) {
            throw noType();
        }
        return given(tables);
    }

    /** A table's name alone stands for the migration that it has under way. */
    public Spec specOrResumed(List<String> tables) {
        boolean resumes = Stream.of(
                        column, stripPrefix, using, reverse, defaultExpression, timeFrom, oldSchema, newSchema)
                .allMatch(Objects::isNull);
        return resumes ? given(tables) : spec(tables);
    }

    private Spec given(List<String> tables) {
        Spec spec = Spec.table(tables.get(0))
                .alongWith(tables.subList(1, tables.size()))
                .adopt(adopt);
        spec = set(spec, Spec::to, to);
        spec = set(spec, Spec::column, column);

        spec = set(spec, Spec::stripPrefix, stripPrefix);
        spec = set(spec, Spec::using, using);
        spec = set(spec, Spec::reverse, reverse);
        spec = set(spec, Spec::defaultExpression, defaultExpression);
        spec = set(spec, Spec::generate, generate);
        spec = set(spec, Spec::timeFrom, timeFrom);
        spec = set(spec, Spec::addColumn, addColumn);
        spec = set(spec, Spec::oldSchema, oldSchema);
        spec = set(spec, Spec::newSchema, newSchema);
        spec = set(spec, Spec::definitions, definitions == null ? null : SqlFile.read(definitions));
        for (Reference reference : pairedReferences()) {
            spec = spec.reference(reference);
        }
        return RowHookCommand.addTo(withSharedFlags(spec), rowHook, rowHookColumns);
    }

    private Spec withSharedFlags(Spec given) {
        Spec spec = set(given.scan(!noScan), Spec::strategy, strategy);
        for (String hazard : allowed) {
            spec = spec.allow(hazard.strip());
        }
        return spec;
    }

    private static KeyswapException noType() {
        return KeyswapException.usage("Give the new type with --to, as in --to bigint or --to uuid.");
    }

    private Stream<String> ownFlags() {
        return matchedFlags().stream()
                .map(OptionSpec::longestName)
                .filter(Objects.requireNonNull(own).optionsMap()::containsKey);
    }

    private List<Reference> pairedReferences() {
        Iterator<String> columns = references.iterator();
        Iterator<String> whens = conditions.iterator();
        List<Reference> paired = new ArrayList<>();
        for (OptionSpec flag : matchedFlags()) {
            if (flag.longestName().equals("--reference")) {
                paired.add(new Reference(columns.next(), null));
            } else if (flag.longestName().equals("--when")) {
                int last = paired.size() - 1;
                if (last < 0 || paired.get(last).when() != null) {
                    throw KeyswapException.usage("Each --when must follow a --reference of its own, as in"
                            + " --reference comments.owner_id --when \"owner_type = 'User'\".");
                }
                paired.set(last, new Reference(paired.get(last).column(), whens.next()));
            }
        }
        return paired;
    }

    private List<OptionSpec> matchedFlags() {
        return Objects.requireNonNull(command).commandLine().getParseResult().matchedOptions();
    }

    private static Spec set(Spec spec, BiFunction<Spec, String, Spec> setter, @Nullable String value) {
        return value == null ? spec : setter.apply(spec, value);
    }
}
