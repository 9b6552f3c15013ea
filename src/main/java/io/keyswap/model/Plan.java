package io.keyswap.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a migration would do.
 *
 * @param table the key's table, written as in SQL
 * @param closure every column that holds the key
 * @param stages the stages of a run, then rollback, abort and finalize; empty when refused or when nothing changes
 * @param extraDiskBytes an estimate of the space needed until finalize
 * @param walBytes an estimate of the WAL written
 * @param strategies the strategies that could do this migration, side by side
 * @param keys every key of the migration as TABLE.COLUMN; {@code column} and {@code fromType} are the first one's
 */
public record Plan(
        String table,
        String column,
        String fromType,
        String toType,
        List<Member> closure,
        List<Link> links,
        List<Finding> findings,
        List<StagePlan> stages,
        long extraDiskBytes,
        long walBytes,
        List<Option> strategies,
        List<String> keys) {

    /** A plan that compares no strategies. */
    public Plan(
            String table,
            String column,
            String fromType,
            String toType,
            List<Member> closure,
            List<Link> links,
            List<Finding> findings,
            List<StagePlan> stages,
            long extraDiskBytes,
            long walBytes) {
        this(
                table,
                column,
                fromType,
                toType,
                closure,
                links,
                findings,
                stages,
                extraDiskBytes,
                walBytes,
                List.of(),
                List.of(table + "." + column));
    }

    /**
     * One strategy, estimated for these tables.
     *
     * @param timeFactor its time, as a multiple of that of a blocking ALTER TABLE
     * @param notices what the application can notice
     * @param recommendation why it is the better one here, or null if it is not
     */
    public record Option(
            String strategy,
            double timeFactor,
            long extraDiskBytes,
            long walBytes,
            String notices,
            @Nullable String recommendation) {}

    /**
     * A column that holds the key.
     *
     * @param shadow the name of its twin before cutover, or null if the column stays as it is; a public id is its own
     * @param rows the server's estimate
     */
    public record Member(
            String table,
            String column,
            String type,
            @Nullable String shadow,
            long rows,
            long tableBytes,
            long indexBytes) {}

    /** A foreign key or declared reference from one table to another. */
    public record Link(String from, String to, String name) {}

    public record StagePlan(String name, List<Step> steps) {}

    /**
     * One unit of work.
     *
     * @param doneWhen a SQL condition that holds once the step is done, or null if it always runs
     */
    public record Step(
            String description,
            List<String> sql,
            List<Lock> locks,
            @Nullable String doneWhen) {}

    /** A lock on a relation, in PostgreSQL's own words. */
    public record Lock(String relation, String mode, boolean blocksApplication) {}

    /** The findings that keep a run from starting: refusals, and hazards that were not allowed. */
    public List<Finding> blockers() {
        return findings.stream()
                .filter(finding -> finding.severity() != Finding.Severity.WARNING)
                .toList();
    }
}
