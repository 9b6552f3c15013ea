package io.keyswap.layout;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Managed;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Sequence;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.model.Spec;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import java.util.List;
import java.util.Objects;

/** What a migration may not have on Citus, and what the operator should know of it. */
record CitusRules(Job job, Findings findings) {
    private static final int OLDEST_VERSION = 12;

    void inspect() {
        inspectCluster(Objects.requireNonNull(job.catalog().managed().cluster()));
        inspectOptions(job.spec());
        job.tables().forEach(this::inspectTable);
        job.twins().forEach(this::inspectColumn);
        inspectDependents();
        explainSettings();
    }

    private void inspectCluster(Managed.Cluster cluster) {
        if (cluster.version() < OLDEST_VERSION) {
            refuse(
                    "Citus " + cluster.version(),
                    "keyswap needs Citus " + OLDEST_VERSION + " or later.",
                    "Upgrade Citus first.");
        }

        cluster.unsynced()
                .forEach(node -> refuse(
                        node,
                        "The worker " + node
                                + " does not have the coordinator's metadata, by which a shard is traced to its table.",
                        "Have a superuser run SELECT start_metadata_sync_to_all_nodes()."));
    }

    private void inspectOptions(Spec spec) {
        String builtIn = "Leave it out. On Citus, keyswap widens integers and turns text into uuid.";
        refuseIf(job.replacesTables(), "--strategy copy", "Use the default, --strategy columns.");
        refuseIf(
                spec.addColumn().isPresent(),
                "--add-column",
                "Add the column with a default for new rows, and fill the others in batches.");
        refuseIf(spec.generate().isPresent() && spec.addColumn().isEmpty(), "--generate", builtIn);
        refuseIf(spec.using().isPresent(), "--using", builtIn);
        refuseIf(
                job.hasViewSchemas(),
                "--old-schema with --new-schema",
                "Leave them out, and have the application accept both types.");
        refuseIf(spec.adopt(), "--adopt", "Drop the columns and triggers that were made by hand, and leave it out.");
        refuseIf(job.scope().origin().hooked(), "A row hook", "Leave it out, and feed your code from keyswap mapping.");
        refuseIf(
                spec.allowed().contains("whole-row"),
                "--allow whole-row",
                "Make the code that takes whole rows name its columns.");
    }

    private void inspectTable(Relation table) {
        String name = table.sql();
        if (job.catalog().managed().find(table.oid()).isEmpty()) {
            refuse(
                    name,
                    name + " holds the key, and Citus manages the other tables that do, but not this one.",
                    "Run SELECT citus_add_local_table_to_metadata(" + Sql.literal(name) + ").");
        }
        if (job.catalog()
                .managed()
                .find(table.oid())
                .filter(Managed.Table::hasLeftovers)
                .isPresent()) {
            refuse(
                    name,
                    "The coordinator still stores the rows that " + name
                            + " had before it was distributed. No query shows them, but they would fail the verification.",
                    "Remove them with SELECT truncate_local_data_after_distributing_table(" + Sql.literal(name)
                            + "). The shards keep their rows.");
        }
        if (!table.partition() && (table.isPartitioned() || job.catalog().hasParentOrChild(table))) {
            refuse(
                    name,
                    name + " is partitioned, and keyswap cannot migrate a partitioned table on Citus.",
                    "Create a table with the new type, and move the rows there.");
        }
        if (table.accessMethod() != null && !table.accessMethod().equals("heap")) {
            refuse(
                    name,
                    name + " has the access method " + table.accessMethod() + ", whose rows cannot be updated.",
                    "Run SELECT alter_table_set_access_method(" + Sql.literal(name)
                            + ", 'heap'), which blocks the table while it runs.");
        }
        if (!table.owner().equals(job.keyTable().owner())) {
            refuse(
                    name,
                    name + " has another owner than " + job.keyTable().sql() + ".",
                    "Give both tables one owner until finalize.");
        }
        job.catalog().indexesOn(table).stream()
                .filter(index -> job.affects("pg_class", index.oid()) && index.clustered())
                .forEach(index -> refuse(
                        "index " + index.name(),
                        "Index " + index.name() + " is marked for CLUSTER, which Citus cannot do again.",
                        "Create the index again without the mark."));
    }

    private void inspectColumn(Twin twin) {
        String name = job.describe(twin);
        Column column = job.columnOf(twin);
        if (job.catalog()
                .managed()
                .find(twin.table())
                .filter(table -> twin.name().equals(table.distributedBy()))
                .isPresent()) {
            findings.refuse(
                    Code.DISTRIBUTION_COLUMN,
                    name,
                    name
                            + " is its table's distribution column. Citus places each row by the hash of that column, and cannot exchange it for another.",
                    "Create tables that are distributed by the new type, and move the rows there. Or distribute by another column first, with alter_distributed_table, which blocks the table while it runs.");
        }
        if (column.isIdentity()) {
            refuse(
                    name,
                    name + " is an identity column, and Citus cannot move an identity to another column.",
                    "Replace the identity with a sequence and a default first.");
        }
        if (String.valueOf(column.defaultExpression()).contains("nextval(") && name.endsWith("\"")) {
            refuse(
                    name,
                    name
                            + " needs double quotes, and Citus leaves them out when it gives a column a sequence on the workers.",
                    "Rename the column until finalize.");
        }
        if (job.isPolymorphic(twin) || job.holdsArrays(twin)) {
            refuse(
                    name,
                    name
                            + " holds arrays of keys, or keys beside other values, which keyswap cannot convert on a shard.",
                    "Leave out its --reference, and convert it yourself.");
        }
        if (column.statistics() != -1 || !column.options().isEmpty()) {
            refuse(
                    name,
                    name + " has its own statistics target or n_distinct, which Citus cannot set on the shards.",
                    "Reset that until finalize.");
        }
    }

    private void inspectDependents() {
        String advice = "Drop it, and create it again after finalize.";
        job.catalog().relations().values().stream()
                .filter(Relation::isMaterialized)
                .forEach(view -> refuse(
                        view.sql(),
                        "The materialized view " + view.sql()
                                + " depends on the key, and keyswap cannot carry one on Citus.",
                        advice));
        job.catalog().dependents().stream()
                .filter(dependent -> dependent.catalog().equals("pg_statistic_ext"))
                .forEach(dependent -> refuse(
                        dependent.description(),
                        Findings.capitalized(dependent.description())
                                + " depends on the key, and keyswap cannot carry one on Citus.",
                        advice));
        job.catalog().publications().stream()
                .map(member -> job.catalog().relation(member.table()).sql())
                .forEach(table -> refuse(
                        table,
                        table + " is in a publication, which keyswap cannot carry on Citus.",
                        "Take it out of the publication until finalize."));
        for (Sequence sequence : job.catalog().sequences()) {
            String name = job.catalog().relation(sequence.oid()).sql();
            if (!sequence.otherNarrowColumns().isEmpty()) {
                refuse(
                        name,
                        "Sequence " + name + " also feeds " + String.join(", ", sequence.otherNarrowColumns())
                                + ", and Citus lets a sequence feed columns of only one type.",
                        "Give these columns a sequence of their own first.");
            }
        }
    }

    private void explainSettings() {
        int shards = job.tables().stream()
                .flatMap(table -> job.catalog().managed().find(table.oid()).stream())
                .mapToInt(Managed.Table::shards)
                .sum();
        findings.warn(
                Code.CITUS,
                job.keyTable().sql(),
                "Citus manages these tables. The swap alters their " + shards
                        + " shards one after another, so the application waits longer than on one server."
                        + " keyswap changes these settings, only in its own transactions.",
                "You need to set nothing. To backfill on all nodes at once, give --workers at least their number. See docs/citus.md.",
                List.of(
                        "citus.enable_unsafe_triggers = on allows triggers on shards. Citus calls them unsafe because one that reads other tables may miss rows. keyswap's read only their own row.",
                        "citus.multi_shard_modify_mode = sequential uses one connection to each worker, so that tables with foreign keys can change in one transaction.",
                        "citus.enable_local_reference_table_foreign_keys = off keeps Citus from rewriting a local table while its foreign key is made again.",
                        "citus.propagate_set_commands = local passes the lock timeout on to the workers.",
                        "citus.enable_ddl_propagation = off, for single statements, takes the coordinator's locks first and widens its sequences."));
    }

    private void refuseIf(boolean given, String option, String advice) {
        if (given) {
            refuse(option, option + " does not work on tables that Citus manages.", advice);
        }
    }

    private void refuse(String object, String message, String advice) {
        findings.refuse(Code.CITUS, object, message, advice);
    }
}
