package io.keyswap.layout;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.DurableId;
import io.keyswap.step.Lock;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import java.util.List;
import java.util.Map;

/** A guard runs on a shard, where it can write only to its own node. So each worker has a table of notes too. */
final class WorkerNotes extends Notes {
    WorkerNotes(String name) {
        super(name);
    }

    @Override
    public String all() {
        String question =
                "SELECT ARRAY(SELECT DISTINCT (pg_identify_object('pg_class'::regclass, relation, 0)).identity FROM "
                        + name() + ")";
        return Sql.fill("citus/notes.sql", Map.of("notes", name(), "question", Sql.dollarQuoted("worker", question)));
    }

    @Override
    public String writer() {
        return Sql.fill("citus/note.sql", Map.of("notes", Sql.literal(name()), "body", super.writer()));
    }

    /** The workers clear their notes outside the transaction, so the guard that relied on those must be gone first. */
    @Override
    public List<Step> beforeClearing(DurableId id, Relation table, String guard) {
        return List.of(Ddl.transaction(
                        "Drop the outdated constraint that compares the old and new columns of " + table.sql(),
                        id,
                        Lock.exclusive(List.of(table)),
                        List.of(Statements.dropConstraint(table, guard)))
                .unless("NOT " + Statements.hasConstraint(table, guard, "") + " OR NOT " + anyOf(List.of(table))));
    }

    @Override
    public List<String> clear(Relation table, String guard) {
        String delete = super.clear(table, guard).get(0);
        return List.of(delete, Citus.onWorkers(delete + " AND NOT " + Statements.hasConstraint(table, guard, "")));
    }

    /** A new table starts with every note, since the guards may have run on its worker already. */
    Step create(Job job) {
        String tables =
                Sql.literal(Sql.array(job.leaves().stream().map(Relation::sql).toList()));
        String create = "BEGIN IF NOT " + Statements.exists(name()) + " THEN CREATE TABLE " + name()
                + " AS SELECT unnest(" + tables + "::regclass[]) AS relation; ALTER TABLE " + name()
                + " REPLICA IDENTITY FULL; END IF; END";
        return job.helpers()
                .create(
                        "Create a list on each worker for tables whose old and new columns differ",
                        job.idOf(job.keyTable()),
                        List.of(),
                        List.of(Citus.onWorkers(Statements.block(create))))
                .unless("NOT EXISTS (SELECT FROM run_command_on_workers("
                        + Sql.dollarQuoted("worker", "SELECT " + Statements.exists(name())) + ") WHERE result <> 't')");
    }

    Step drop() {
        return Ddl.transaction(
                "Drop the helpers on each worker",
                null,
                List.of(),
                List.of(Citus.onWorkers("DROP TABLE IF EXISTS " + name())));
    }
}
