package io.keyswap.plan;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.TableTrial;
import io.keyswap.conversion.IntegerType;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.model.KeyswapException;
import java.util.List;
import java.util.Optional;

/** What the closure's tables, and the references that were declared, must be like. */
final class Tables implements Carrier {
    static final int MAX_COLUMNS = 1600;

    private final Job job;
    private final Links links;

    Tables(Job job, Links links) {
        this.job = job;
        this.links = links;
    }

    @Override
    public List<TableTrial.Probe> probes(Relation table, Side to) {
        return job.twinsOn(table).stream()
                .filter(twin -> job.isPolymorphic(twin) && job.parentOf(twin).isEmpty())
                .map(twin -> Polymorphic.probe(job, twin))
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        job.tables().forEach(table -> inspect(job, table, findings));
        if (to == Side.NEW) {
            new KeyRows(job).inspect(findings);
            job.scope().references().forEach((column, condition) -> inspect(column, condition, findings));
        }
    }

    static void inspect(Job job, Relation table, Findings findings) {
        String name = table.sql();
        findings.requireOwner(table);
        if (table.owned() && !table.schemaOpen()) {
            findings.refuseClosedSchema(table);
        }
        if (table.owned() && !table.lockable()) {
            findings.refuse(
                    "privilege", name, "This role may not update " + name + ".", "Grant UPDATE on it to its owner.");
        }
        if (table.kind() == Relation.Kind.FOREIGN_TABLE || table.typed() || table.inExtension()) {
            findings.refuse(
                    "table",
                    name,
                    name + " cannot take another column: it "
                            + (table.typed()
                                    ? "is a typed table."
                                    : table.inExtension() ? "belongs to an extension." : "is a foreign table."),
                    "Detach it, or drop the foreign key that leads to it, for the migration.");
        }
        if (table.owned() && table.hidesRows()) {
            findings.refuse(
                    "row-security",
                    name,
                    name
                            + " forces row security on its owner, so a backfill could miss rows that this role cannot see.",
                    "Connect as a role with BYPASSRLS, or ALTER TABLE " + name
                            + " NO FORCE ROW LEVEL SECURITY until finalize.");
        }
        if (job.twinsOn(table).stream().anyMatch(twin -> twin.fresh().number() > MAX_COLUMNS)
                || (job.spec().addColumn().isPresent()
                        && job.scope().origin().addsColumn()
                        && table.findColumn(job.scope().origin().column()).isEmpty()
                        && table.lastColumnNumber() >= MAX_COLUMNS)) {
            findings.refuse(
                    "columns",
                    name,
                    name + " has used all " + MAX_COLUMNS + " columns that a table may have, dropped ones included.",
                    "Copy it into a new table first.");
        }
        if (table.subscribed()) {
            findings.warn(
                    "subscription",
                    name,
                    name
                            + " is written by a subscription, which matches columns by name and will send the key as its publisher has it.",
                    "See runbooks/logical-replication.md for the order of the two cutovers.");
        }
        job.twinsOn(table).stream()
                .filter(twin -> table.partitionKey().contains(twin.name()))
                .forEach(twin -> findings.refuse(
                        "partition-key",
                        job.describe(twin),
                        job.describe(twin) + " is in its table's partition key, which PostgreSQL cannot change.",
                        "Create a table that is partitioned by the new type, and move the rows there."));
    }

    private void inspect(ColumnName reference, Optional<String> condition, Findings findings) {
        Relation table = job.catalog().relation(reference.table());
        String name = table.describe(reference.name());
        String type = table.column(reference.name()).baseType();
        Optional<Twin> twin = job.twin(reference.table(), reference.name());
        String keyType = job.scope().oldBaseType();
        if (twin.filter(job::isPolymorphic).isPresent()) {
            inspectPolymorphic(twin.get(), findings);
        } else if (condition.isPresent() && !Members.widens(job.scope())) {
            findings.refuse(
                    "polymorphic",
                    name,
                    name + " is " + type + ", which cannot hold both "
                            + job.scope().newType() + " keys and its other rows' values.",
                    "Change it to text first, or split it into one column for each table that it refers to.");
        } else if (twin.isPresent() && !family(type).equals(family(keyType)) && !Members.widens(job.scope())) {
            findings.refuse(
                    "reference",
                    name,
                    name + " is " + type + ", which does not match the key's type, " + keyType + ".",
                    "Check the --reference.");
        }
    }

    private void inspectPolymorphic(Twin twin, Findings findings) {
        String name = job.describe(twin);
        String error = job.replays()
                .probe(twin.table(), job.live().other(), Polymorphic.probe(job, twin))
                .error();
        if (error != null) {
            throw KeyswapException.usage("The --when condition for " + name + " does not work: " + error
                    + ". Write it in terms of that table's columns, without the table's name.");
        }
        if (links.polymorphic(twin).conditionColumns().stream()
                .anyMatch(column -> job.twin(twin.table(), column).isPresent())) {
            findings.refuse(
                    "polymorphic",
                    name,
                    "The --when condition for " + name
                            + " reads a column that changes, so it would pick other rows after cutover.",
                    "Write it in terms of other columns.");
        }
        int needed = job.scope().newType().equals("uuid")
                ? 36
                : links.generated()
                        .map(generated -> generated.format().length())
                        .orElse(0);
        if (Statements.length(twin.old().baseType()) < needed) {
            findings.refuse(
                    "polymorphic",
                    name,
                    name + " is " + twin.old().type() + ", which cannot hold a new key of " + needed + " characters.",
                    "Lengthen it first. That changes only the catalog.");
        }
    }

    private static String family(String type) {
        return IntegerType.of(type).isPresent()
                ? "integer"
                : TextToUuid.isText(type) ? "text" : type.replaceFirst("\\(.*", "");
    }

    @Override
    public void swap(Swap swap) {
        swap.lock(job.tables());
    }
}
