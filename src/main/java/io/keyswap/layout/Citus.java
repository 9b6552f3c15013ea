package io.keyswap.layout;

import io.keyswap.catalog.Managed;
import io.keyswap.catalog.Sequence;
import io.keyswap.db.Sql;
import io.keyswap.finding.Findings;
import io.keyswap.helper.Helper;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Throttle;
import io.keyswap.scope.Job;
import io.keyswap.step.Backfill;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.ShardBackfill;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.step.Step;
import io.keyswap.step.Steps;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Tables whose rows are in shards, on the nodes of a Citus cluster. Citus itself takes the DDL to them. */
record Citus(Managed managed) implements Layout {
    static String onWorkers(String statement) {
        return Statements.block(
                Sql.fill("citus/on-workers.sql", Map.of("command", Sql.dollarQuoted("worker", statement))));
    }

    @Override
    public void inspect(Job job, Findings findings) {
        new CitusRules(job, findings).inspect();
    }

    @Override
    public void acceptConnection() {
        if (!Objects.requireNonNull(managed.cluster()).coordinator()) {
            throw KeyswapException.refused(
                    "Refused: this connection is to a worker of Citus, which cannot change the tables.\nNothing was changed. Connect to the coordinator.");
        }
    }

    @Override
    public void accept(Throttle limits) {
        if (Objects.requireNonNullElse(limits.walBytesPerSecond(), 0L) > 0
                || !Objects.requireNonNullElse(limits.maxLag(), Duration.ZERO).isZero()) {
            throw KeyswapException.refused(
                    "Refused: --max-lag and --max-wal-rate would watch only the coordinator, and on Citus the workers do the writing."
                            + "\nNothing was changed. Use --max-rows-per-second, which counts the rows of all workers.");
        }
    }

    @Override
    public void acceptExport() {
        throw KeyswapException.refused(
                "Refused: exported files cannot backfill the shards of a table that Citus manages.\nNothing was changed. Use keyswap run.");
    }

    @Override
    public boolean isSharded() {
        return true;
    }

    @Override
    public List<String> transaction(Ddl step, Duration lockTimeout, List<String> statements) {
        return new CitusTransaction(step, lockTimeout).around(statements);
    }

    /**
     * DROP INDEX CONCURRENTLY starts on the coordinator. If it then failed on a worker, the shards would keep an index
     * that no statement can reach. So it is tried only while every worker answers, and never after a failure.
     */
    @Override
    public Ddl concurrently(Ddl step) {
        return Ddl.concurrently(step.description(), step.table(), step.locks().get(0), step.statements())
                .startingWith(onWorkers("SELECT 1"));
    }

    @Override
    public Step reach(Job job, Backfill backfill) {
        return new ShardBackfill(backfill, job.routine("batch"));
    }

    @Override
    public Notes notes(String table) {
        return new WorkerNotes(table);
    }

    @Override
    public List<Step> install(Job job) {
        if (job.twins().isEmpty()) {
            return List.of();
        }
        Helper batch =
                Helper.innerFunction(job.routine("batch"), "json, text, text", "json", Sql.file("citus/batch.sql"));
        return Steps.join(
                List.of(new WorkerNotes(job.outOfStep()).create(job)),
                Helper.step(
                        job, "Create the function that backfills a shard", job.idOf(job.keyTable()), List.of(batch)));
    }

    @Override
    public List<Step> beforeCleanup(Job job, Side kept) {
        return Steps.join(List.of(dropMovedShards(job)), alignSequences(job, kept));
    }

    /** A shard that has moved stays on its old node for a while, where its triggers hold on to the helper functions. */
    private static Step dropMovedShards(Job job) {
        return Ddl.concurrently(
                        "Have Citus drop the old copies of shards that have moved",
                        null,
                        Lock.on(job.keyTable(), Lock.Mode.ACCESS_SHARE),
                        List.of("CALL citus_cleanup_orphaned_resources()"))
                .unless("NOT EXISTS (SELECT FROM pg_dist_cleanup)");
    }

    /** A swap alters a sequence only on the coordinator. A worker's copy would go with the column that it still belongs to. */
    private static List<Step> alignSequences(Job job, Side kept) {
        List<String> statements = job.catalog().sequences().stream()
                .map(sequence -> align(job, sequence, kept))
                .toList();
        return statements.isEmpty()
                ? List.of()
                : List.of(Ddl.transaction(
                        "Bring the workers' copies of the sequences in line", null, List.of(), statements));
    }

    @Override
    public List<Step> afterCleanup(Job job) {
        return job.twins().isEmpty() ? List.of() : List.of(new WorkerNotes(job.outOfStep()).drop());
    }

    private static String align(Job job, Sequence sequence, Side kept) {
        String name = job.catalog().relation(sequence.oid()).sql();
        String ownership = Optional.ofNullable(sequence.ownedBy())
                .filter(column -> !sequence.identity())
                .flatMap(column -> job.twin(column.table(), column.name()))
                .map(twin -> "ALTER SEQUENCE " + name + " OWNED BY "
                        + job.tableOf(twin).sql() + "." + twin.live() + ";")
                .orElse("");
        boolean wide = kept == Side.OLD
                ? sequence.type().equals("bigint")
                : job.scope().newType().equals("bigint");
        return onWorkers(Statements.block(Sql.fill(
                "citus/align-sequence.sql",
                Map.of(
                        "name",
                        Sql.literal(name),
                        "sequence",
                        name,
                        "ownership",
                        ownership,
                        "wide",
                        String.valueOf(wide)))));
    }
}
