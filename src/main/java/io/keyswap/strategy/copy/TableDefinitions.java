package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;
import static io.keyswap.step.Statements.alterOnly;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Swap;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table's columns and checks as the other side has them, and the statements that make an empty copy. */
final class TableDefinitions implements Carrier {
    private static final String NONE = "";

    private final Job job;
    private final HiddenNames names;

    TableDefinitions(HiddenNames names) {
        this.names = names;
        job = names.job();
    }

    /** It gets its indexes after its rows, and its defaults, grants, triggers and policies only in the swap. */
    List<String> create(Relation table, Side to) {
        boolean inherits = !table.partition() && !table.parents().isEmpty();
        List<String> parts = new ArrayList<>();
        table.columns().stream()
                .filter(column -> !inherits || column.local())
                .forEach(column -> parts.add(column(table, column, to)));
        table.columns().stream()
                .filter(column -> column.holdsNoNulls()
                        && column.notNullConstraint() != null
                        && (!inherits || column.notNullConstraint().local()))
                .forEach(column -> parts.add(notNull(column, rule -> names.notNull(table, rule, to))));
        job.catalog().checksOn(table).stream()
                .filter(check -> check.valid() && (!inherits || check.local()))
                .forEach(check -> parts.add(check(check, HiddenNames.constraint(check.name(), to), to)));
        String name = names.table(table, to);
        List<String> statements =
                new ArrayList<>(List.of("CREATE " + (table.persistence().equals("u") ? "UNLOGGED " : "") + "TABLE "
                        + name + " (" + String.join(", ", parts) + ")"
                        + (inherits
                                ? table.parents().stream()
                                        .map(parent -> names.table(job.catalog().relation(parent), to))
                                        .collect(Collectors.joining(", ", " INHERITS (", ")"))
                                : "")
                        + (table.isPartitioned() ? " PARTITION BY " + table.partitionBy() : "")
                        + (table.accessMethod() == null ? "" : " USING " + Sql.name(table.accessMethod()))
                        + Statements.with(table.options())
                        + (table.tablespace() == null ? "" : " TABLESPACE " + Sql.name(table.tablespace()))));
        for (Column column : table.columns()) {
            if (inherits && !column.local() && column.notNullConstraint() == null) {
                statements.add("ALTER TABLE ONLY " + name + " ALTER " + Sql.name(column.name())
                        + (column.notNull() ? " SET" : " DROP") + " NOT NULL");
            }
            statements.addAll(storage(table, column, Optional.empty(), name));
            // The statistics settings, for ANALYZE. The grants on columns follow those on the table.
            statements.addAll(Statements.mirror(column.withoutGrants(), Optional.empty(), name, column.name()));
        }
        statements.add("ALTER TABLE " + name + " OWNER TO " + table.owner());
        if (table.rowSecurity()) {
            // With no policy, only the owner sees its rows.
            statements.add("ALTER TABLE " + name + " ENABLE ROW LEVEL SECURITY");
        }
        return statements;
    }

    String attach(Relation partition, Side to) {
        return "ALTER TABLE "
                + names.table(job.catalog().relation(partition.parents().get(0)), to) + " ATTACH PARTITION "
                + names.table(partition, to) + " " + partition.partitionBound();
    }

    /** These settings belong to a type, so a column that changes type starts afresh, as in ALTER TYPE. */
    List<String> storage(Relation table, Column column, Optional<Column> present, String name) {
        String alter = "ALTER TABLE ONLY " + name + " ALTER " + Sql.name(column.name());
        List<String> statements = new ArrayList<>();
        if (job.twin(table.oid(), column.name()).isEmpty()) {
            if (column.storage() != null && present.isEmpty()) {
                statements.add(alter + " SET STORAGE " + column.storage());
            }
            if (!Objects.equals(
                    column.compression(), present.map(Column::compression).orElse(null))) {
                statements.add(
                        alter + " SET COMPRESSION " + Objects.requireNonNullElse(column.compression(), "default"));
            }
        }
        return statements;
    }

    boolean mentionsKey(Relation table, String definition) {
        return job.twinsOn(table).stream().map(Twin::name).anyMatch(Tokens.of(definition)::mentions);
    }

    Replay replay(Check check, Side to) {
        return job.replays().probe(check.table(), to, probe(check, to));
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return Stream.concat(
                        changingChecks(table).stream().map(check -> probe(check, to)),
                        table.columns().stream().flatMap(column -> generationProbe(table, column).stream()))
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Relation table : job.tables()) {
            changingChecks(table)
                    .forEach(check -> Optional.ofNullable(replay(check, to).error())
                            .ifPresent(error ->
                                    findings.refuseReplay("constraint " + check.name() + " on " + table.sql(), error)));
            for (Column column : table.columns()) {
                if (to == Side.NEW && !column.virtual() && TableCopy.followsKey(job, table, column)) {
                    findings.warn(
                            Code.STORED_VALUE,
                            table.describe(column.name()),
                            "Generated column " + table.describe(column.name())
                                    + " is computed from a key whose values change, so its values may change with them.",
                            "To keep them, make it a plain column with ALTER COLUMN ... DROP EXPRESSION.");
                }
                generationProbe(table, column)
                        .map(probe ->
                                job.replays().probe(table.oid(), to, probe).error())
                        .ifPresent(error ->
                                findings.refuseReplay("generated column " + table.describe(column.name()), error));
            }
        }
    }

    /** A check that is NOT VALID would keep old rows out of the copy, so only the live table has it. */
    @Override
    public void swap(Swap swap) {
        for (Relation table : job.tables()) {
            for (Check check : job.catalog().checksOn(table)) {
                if (!check.inherited() && names.on(swap.to(), check).isEmpty()) {
                    swap.add(Swap.Phase.DROP_CONSTRAINTS, Statements.dropConstraint(table, check.name()));
                    swap.add(
                            Swap.Phase.DRESS_COLUMNS,
                            alter(table) + "ADD " + check(check, check.name(), swap.to())
                                    + (check.enforced() ? " NOT VALID" : " NOT ENFORCED"));
                    if (check.valid()) {
                        validateIfPossible(table, check, swap);
                    }
                }
                if (mentionsKey(table, check.expression())) {
                    swap.remember(
                            object(check),
                            check.expression(),
                            replay(check, swap.to()).spelling());
                }
            }
            for (Column column : table.columns()) {
                Column.NotNull rule = column.notNullConstraint();
                if (rule != null && !rule.valid() && rule.local()) {
                    swap.add(Swap.Phase.DROP_CONSTRAINTS, Statements.dropConstraint(table, rule.name()));
                    swap.add(
                            Swap.Phase.DRESS_COLUMNS,
                            alter(table) + "ADD " + notNull(column, Column.NotNull::name) + " NOT VALID");
                }
                if (!column.generated()
                        && column.defaultExpression() != null
                        && job.twin(table.oid(), column.name()).isEmpty()) {
                    String alter = alterOnly(table) + "ALTER " + Sql.name(column.name());
                    swap.add(Swap.Phase.RETIRE_COLUMNS, alter + " DROP DEFAULT");
                    swap.add(Swap.Phase.ADD_CONSTRAINTS, alter + " SET DEFAULT " + column.defaultExpression());
                }
            }
        }
        job.twins()
                .forEach(twin ->
                        swap.remember("column " + twin.id(), job.columnOf(twin).declaration(), NONE));
    }

    private void validateIfPossible(Relation table, Check check, Swap swap) {
        String validate = alter(table) + "VALIDATE CONSTRAINT " + Sql.name(check.name());
        swap.validateAfterwards(Ddl.transaction(
                "Validate " + check.name() + " on " + table.sql() + ", if its rows allow",
                job.idOf(table),
                List.of(Lock.on(table, Lock.Mode.SHARE_UPDATE_EXCLUSIVE)),
                List.of(Statements.block(
                        "BEGIN " + validate + "; EXCEPTION WHEN check_violation OR undefined_object THEN NULL; END"))));
        swap.tell("Some rows of " + table.sql() + " no longer meet its constraint " + check.name()
                + ". It holds for new writes, and is marked NOT VALID until you can run: " + validate);
    }

    List<Check> changingChecks(Relation table) {
        return job.catalog().checksOn(table).stream()
                .filter(check -> mentionsKey(table, check.expression()))
                .toList();
    }

    private String column(Relation table, Column column, Side to) {
        String type = job.twin(table.oid(), column.name())
                .filter(twin -> to != job.live())
                .map(twin -> job.original(to, "column " + twin.id(), NONE)
                        .orElse(twin.half(to).type()))
                .orElse(column.declaration());
        return Sql.name(column.name()) + " " + type
                + (column.generated()
                        ? " GENERATED ALWAYS AS (" + column.defaultExpression()
                                + (column.virtual() ? ") VIRTUAL" : ") STORED")
                        : "")
                + (column.notNull() && column.notNullConstraint() == null ? " NOT NULL" : "");
    }

    private static String notNull(Column column, Function<Column.NotNull, String> name) {
        Column.NotNull rule = Objects.requireNonNull(column.notNullConstraint());
        return "CONSTRAINT " + Sql.name(name.apply(rule)) + " NOT NULL " + Sql.name(column.name())
                + (rule.noInherit() ? " NO INHERIT" : "");
    }

    private String check(Check check, String name, Side to) {
        boolean changes = mentionsKey(job.catalog().relation(check.table()), check.expression());
        return "CONSTRAINT " + Sql.name(name) + " CHECK ("
                + (changes ? replay(check, to).spelling() : check.expression()) + ")"
                + (check.noInherit() ? " NO INHERIT" : "");
    }

    private TableTrial.Probe probe(Check check, Side to) {
        return new TableTrial.Probe(TableTrial.Kind.CHECK, job.textFor(to, object(check), check.expression()));
    }

    private Optional<TableTrial.Probe> generationProbe(Relation table, Column column) {
        return Optional.ofNullable(column.defaultExpression())
                .filter(text -> column.generated() && mentionsKey(table, text))
                .map(text ->
                        new TableTrial.Probe(TableTrial.Kind.CHECK, "(" + text + ")::" + column.type() + " IS NULL"));
    }

    private String object(Check check) {
        return "check on " + job.idOf(job.catalog().relation(check.table()));
    }
}
