package io.keyswap.carrier;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.ForeignKey;
import io.keyswap.catalog.Relation;
import io.keyswap.conversion.IntegerType;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Foreign keys. The swap drops each and adds it again as NOT VALID, which is enforced at once and scans nothing.
 * Validation follows, under a lock that blocks no reads or writes.
 */
public final class ForeignKeys implements Carrier {
    /** A referring table up to this size may be checked under a lock, within {@link #SMALL_TABLE_MILLIS}. */
    private static final long SMALL_TABLE_BYTES = 1 << 20;

    private static final int SMALL_TABLE_MILLIS = 50;

    private final Job job;
    private final Map<Long, List<ForeignKey>> copies;

    public ForeignKeys(Job job) {
        this.job = job;
        copies = job.catalog().foreignKeys().stream()
                .filter(key -> key.parent() != null)
                .collect(Collectors.groupingBy(key -> Objects.requireNonNull(key.parent())));
    }

    public List<ForeignKey> carried() {
        return job.catalog().foreignKeys().stream()
                .filter(key -> key.parent() == null && job.affects("pg_constraint", key.oid()))
                .sorted(Comparator.comparing(this::firingOrder))
                .toList();
    }

    /** Whether the swap leaves a foreign key of a partitioned table to be added after its commit. */
    public boolean anyAddedAfterwards() {
        return carried().stream().anyMatch(this::isAddedAfterwards);
    }

    private boolean isAddedAfterwards(ForeignKey key) {
        return table(key).isPartitioned() && job.catalog().server().version() < 18;
    }

    private String firingOrder(ForeignKey key) {
        return Stream.concat(Stream.of(key), allCopies(key).stream())
                .flatMap(one -> one.actionTriggers().stream())
                .findFirst()
                .orElse("");
    }

    /** Making the keys again in their first order is not enough where one of them stays, or comes later. */
    private List<String> restoreOrder(List<ForeignKey> changed) {
        Set<Long> parents = changed.stream()
                .flatMap(key -> Stream.concat(Stream.of(key), allCopies(key).stream()))
                .map(ForeignKey::referencedTable)
                .collect(Collectors.toSet());
        String triggers = job.catalog().foreignKeys().stream()
                .filter(key -> parents.contains(key.referencedTable())
                        && key.actionTriggers().size() == 2)
                .collect(Collectors.groupingBy(ForeignKey::referencedTable, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(siblings -> siblings.size() > 1)
                .flatMap(List::stream)
                .map(key -> "(" + Sql.regclass(table(key).sql()) + ", " + Sql.literal(key.name()) + ", "
                        + Sql.literal(Sql.array(key.actionTriggers())) + ")")
                .collect(Collectors.joining(",\n        "));
        return triggers.isEmpty()
                ? List.of()
                : List.of(Statements.block(Sql.fill("steps/order-foreign-keys.sql", Map.of("triggers", triggers))));
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (ForeignKey key : carried()) {
            String name = describe(key);
            findings.requireOwner(table(key));
            if (!key.mayReference()) {
                findings.refuse(
                        Code.PRIVILEGE,
                        name,
                        Findings.capitalized(name) + " has to be added again, which takes REFERENCES on "
                                + referenced(key).sql() + ".",
                        "Grant that to this role.");
            }
            if (key.triggersAltered()) {
                findings.refuse(
                        Code.FOREIGN_KEY_TRIGGERS,
                        name,
                        "The triggers of " + name
                                + " were disabled or changed, and only a superuser could do so again.",
                        "Have them enabled, or drop the foreign key and declare it with --reference.");
            }
            inspectTypes(key, to, findings);
            if (key.valid()
                    && referenced(key).isPartitioned()
                    && !isSmall(key)
                    && job.catalog().server().version() < 18) {
                findings.warn(
                        Code.PARTITION_COPIES,
                        name,
                        Findings.capitalized(name) + " will be enforced and validated, but before PostgreSQL 18 its"
                                + " internal copies for the partitions of "
                                + referenced(key).sql() + " stay marked NOT VALID.",
                        "The mark has no effect, and a dump does not show it. Adding the key again in a maintenance window clears it.");
            }
        }
    }

    /** A column that changes may refer to one that does not, if both stay integers. */
    private void inspectTypes(ForeignKey key, Side to, Findings findings) {
        for (int position = 0; position < key.columns().size(); position++) {
            String own = key.columns().get(position);
            String other = key.referencedColumns().get(position);
            boolean bothOrNeither = job.twin(key.table(), own).isPresent()
                    == job.twin(key.referencedTable(), other).isPresent();
            boolean stayNumbers = ChangingColumns.widens(job.scope())
                    && isNumber(table(key).column(own))
                    && isNumber(referenced(key).column(other));
            if (!bothOrNeither && !stayNumbers) {
                findings.refuse(
                        Code.FOREIGN_KEY,
                        describe(key),
                        Findings.capitalized(describe(key)) + " ties "
                                + table(key).describe(own) + " to "
                                + referenced(key).describe(other) + ", and only one of them changes.",
                        to == Side.NEW ? "Drop that foreign key first." : "Drop that foreign key to roll back.");
            }
        }
    }

    private static boolean isNumber(Column column) {
        return IntegerType.of(column.baseType()).isPresent()
                || column.baseType().startsWith("numeric");
    }

    @Override
    public void swap(Swap swap) {
        for (ForeignKey key : carried()) {
            swap.lock(bothFamilies(key));
            swap.add(Phase.DROP_FOREIGN_KEYS, alter(table(key)) + "DROP CONSTRAINT " + Sql.name(key.name()));
            addAgain(key, swap);
        }
        swap.add(
                Phase.ADD_CONSTRAINTS,
                restoreOrder(carried().stream()
                        .filter(key -> referenced(key).owned())
                        .toList()));
    }

    private void addAgain(ForeignKey key, Swap swap) {
        Relation table = table(key);
        DurableId id = job.idOf(table);
        if (isAddedAfterwards(key)) {
            // The parent takes no NOT VALID key, but adopts its partitions' valid ones without a scan.
            partitionCopies(key).forEach(copy -> addAgain(copy, swap));
            swap.validateAfterwards(
                    Ddl.transaction("Add " + describe(key), id, Lock.exclusive(bothFamilies(key)), addValid(key))
                            .unless(Statements.hasConstraint(table, key.name(), "")));
            return;
        }
        swap.add(Phase.ADD_CONSTRAINTS, add(key, " NOT VALID"));
        if (!key.valid()) {
            return;
        }
        swap.validateAfterwards(Statements.validate("Validate " + describe(key), id, table, key.name()));
        if (referenced(key).isPartitioned() && key.parent() == null) {
            swap.validateAfterwards(markCopiesValid(key));
        }
    }

    private List<String> addValid(ForeignKey key) {
        List<String> statements = add(key, "");
        statements.addAll(referenced(key).owned() ? restoreOrder(List.of(key)) : List.of());
        return statements;
    }

    private List<String> add(ForeignKey key, String validity) {
        List<String> statements = new ArrayList<>();
        Relation table = table(key);
        statements.add(alter(table) + "ADD CONSTRAINT " + Sql.name(key.name()) + " " + key.definition() + validity);
        statements.addAll(Statements.comment(Statements.constraint(key.name(), table), key.comment()));
        List<ForeignKey> derived = allCopies(key);
        if (!derived.isEmpty()
                && (referenced(key).isPartitioned() || job.catalog().server().version() >= 18)) {
            statements.add(nameCopies(key, derived));
        }
        derived.forEach(copy ->
                statements.addAll(Statements.comment(Statements.constraint(copy.name(), table(copy)), copy.comment())));
        return statements;
    }

    /** PostgreSQL names a key's copies as it likes. */
    private String nameCopies(ForeignKey key, List<ForeignKey> derived) {
        String names = derived.stream()
                .map(copy -> "(" + Sql.regclass(table(copy).sql()) + ", "
                        + Sql.regclass(referenced(copy).sql()) + ", " + Sql.literal(copy.name()) + ")")
                .collect(Collectors.joining(",\n      "));
        return Statements.block(Sql.fill(
                "steps/name-copies.sql",
                Map.of(
                        "names",
                        names,
                        "table",
                        Sql.regclass(table(key).sql()),
                        "constraint",
                        Sql.literal(key.name()))));
    }

    /** VALIDATE leaves the copies for referenced partitions marked NOT VALID. Only adding the key anew clears that. */
    private Ddl markCopiesValid(ForeignKey key) {
        Relation table = table(key);
        List<String> statements = new ArrayList<>(List.of(Statements.dropConstraint(table, key.name())));
        statements.addAll(addValid(key));
        String attempt = statements.stream()
                .map(statement -> "EXECUTE " + Sql.literal(statement) + ";")
                .collect(Collectors.joining("\n"));
        return Ddl.transaction(
                        "Mark the copies of " + describe(key) + " valid",
                        job.idOf(table),
                        Lock.exclusive(bothFamilies(key)),
                        List.of(
                                "SET LOCAL statement_timeout = " + SMALL_TABLE_MILLIS,
                                Statements.block(
                                        "BEGIN\n" + attempt + "\nEXCEPTION WHEN query_canceled THEN NULL;\nEND"),
                                "SET LOCAL statement_timeout = 0"))
                .unless(
                        "(SELECT sum(pg_relation_size(relid)) FROM (SELECT relid FROM pg_partition_tree(%1$s) UNION SELECT %1$s) tree) > %2$d"
                                        .formatted(Sql.regclass(table.sql()), SMALL_TABLE_BYTES)
                                + " OR NOT EXISTS (SELECT FROM pg_constraint copy JOIN pg_constraint k ON k.oid = copy.conparentid"
                                + " WHERE NOT copy.convalidated AND k.conrelid = " + Sql.regclass(table.sql())
                                + " AND k.conname = "
                                + Sql.literal(key.name()) + ")");
    }

    private boolean isSmall(ForeignKey key) {
        return job.catalog().family(table(key)).stream()
                        .mapToLong(Relation::bytes)
                        .sum()
                <= SMALL_TABLE_BYTES;
    }

    private List<ForeignKey> partitionCopies(ForeignKey key) {
        return copies.getOrDefault(key.oid(), List.of()).stream()
                .filter(copy -> copy.table() != key.table())
                .toList();
    }

    private List<ForeignKey> allCopies(ForeignKey key) {
        return copies.getOrDefault(key.oid(), List.of()).stream()
                .flatMap(copy -> Stream.concat(Stream.of(copy), allCopies(copy).stream()))
                .toList();
    }

    private List<Relation> bothFamilies(ForeignKey key) {
        return Stream.of(table(key), referenced(key))
                .flatMap(table -> table.isPartitioned() ? job.catalog().family(table).stream() : Stream.of(table))
                .toList();
    }

    private String describe(ForeignKey key) {
        return "foreign key " + key.name() + " on " + table(key).sql();
    }

    private Relation table(ForeignKey key) {
        return job.catalog().relation(key.table());
    }

    private Relation referenced(ForeignKey key) {
        return job.catalog().relation(key.referencedTable());
    }
}
