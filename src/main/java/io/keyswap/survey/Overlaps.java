package io.keyswap.survey;

import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.ledger.Migration;
import io.keyswap.scope.Job;
import io.keyswap.step.Script;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;

/** Two unfinished migrations of one table would undo each other's triggers, constraints and indexes. */
public final class Overlaps {
    private Overlaps() {}

    public static void inspect(Command command, Job job, Findings findings) {
        Set<Long> tables = job.tables().stream().map(Relation::oid).collect(Collectors.toCollection(HashSet::new));
        // A key's table names the migration, even where only the columns that refer to it change.
        job.scope().keys().stream().skip(1).forEach(key -> tables.add(key.table()));
        if (command.unfinishedMigration(job.scope().key().table()).isEmpty()) {
            inspectExports(command, tables, findings);
        }
        inspectOtherLedgers(command, tables, findings);
        for (Migration other : command.migrations()) {
            if (other.state().isEnded() || other.table() == job.scope().key().table()) {
                continue;
            }
            command.ledger().members(other.id()).stream()
                    .filter(member -> tables.contains(member.table()))
                    .findFirst()
                    .map(member -> job.catalog().relation(member.table()).sql())
                    .ifPresent(table -> findings.refuse(
                            Code.OVERLAP,
                            table,
                            table + " is part of the unfinished migration of " + other.tableName() + ".",
                            "Finalize or abort that one first."));
        }
    }

    /** Exported files keep no ledger, but their triggers show which tables they are at. */
    private static void inspectExports(Command command, Set<Long> tables, Findings findings) {
        command.session()
                .column(
                        "SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid"
                                + " WHERE tgrelid = ANY (?::oid[]) AND pronamespace = to_regnamespace(?)"
                                + " AND EXISTS (SELECT FROM pg_class WHERE relnamespace = pronamespace AND starts_with(relname, ?))"
                                + " AND proname LIKE 'id$%'",
                        Sql.array(tables), command.ledger().schema(), Script.BOOKMARK)
                .forEach(table -> findings.refuse(
                        Code.OVERLAP,
                        table,
                        table + " is being migrated by exported files.",
                        "Finish with their finalize.sql or abort.sql first."));
    }

    /** Another owner's records are closed, but its triggers show too. */
    private static void inspectOtherLedgers(Command command, Set<Long> tables, Findings findings) {
        command.session()
                .column(
                        "SELECT DISTINCT tgrelid::regclass::text FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid"
                                + " WHERE tgrelid = ANY (?::oid[]) AND proname ~ '^id[$][0-9a-f]{8}_' AND pronamespace::regnamespace::text <> ?",
                        Sql.array(tables), command.ledger().schema())
                .forEach(table -> findings.refuse(
                        Code.OVERLAP,
                        table,
                        table + " is part of a migration that is recorded in another owner's ledger.",
                        "Finalize or abort that one first."));
    }
}
