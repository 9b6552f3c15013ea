package io.keyswap.strategy.copy;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Check;
import io.keyswap.catalog.Relation;
import io.keyswap.command.Failures;
import io.keyswap.db.Sql;
import io.keyswap.db.SqlFailure;
import io.keyswap.execute.Work;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Checks that are marked valid and that live rows no longer meet, as happens to one that reads the clock. */
record BrokenChecks(Work work, CopySet copies) {
    /**
     * Says whether such a check was the cause. It stops a cutover. A rollback goes on: the copy loses the check, and the swap
     * adds it again for new rows.
     */
    boolean mend(SqlFailure failure) {
        Job job = copies.job();
        String message = String.valueOf(failure.getMessage());
        Optional<Check> broken = job.tables().stream()
                .flatMap(table -> job.catalog().checksOn(table).stream())
                .filter(check -> failure.is(SqlFailure.CHECK_VIOLATION)
                        && message.contains(HiddenNames.constraint(check.name(), copies.to()))
                        && message.contains(
                                job.idOf(job.catalog().relation(check.table())).helper(copies.to())))
                .findFirst();
        broken.ifPresent(this::giveUp);
        return broken.isPresent();
    }

    private void giveUp(Check check) {
        Job job = copies.job();
        Relation table = job.catalog().relation(check.table());
        if (copies.to() == Side.NEW) {
            Findings findings = new Findings(Set.of());
            findings.refuse(
                    Code.CHECK,
                    check.name(),
                    "Some rows of " + table.sql() + " do not meet its constraint " + check.name()
                            + " now, so they cannot be copied.",
                    "Correct or delete them, or add the constraint again as NOT VALID. Then run the same command again.");
            throw Failures.blocked(findings.list(), work.command().hasChanged());
        }
        List<Relation> family = job.catalog().family(job.rootOf(table));
        String name = Sql.name(HiddenNames.constraint(check.name(), copies.to()));
        work.runner()
                .run(join(
                        copies.logWritesAround(family::contains),
                        List.of(CopySet.onCopies(
                                "Drop " + check.name() + " from the copy of " + table.sql()
                                        + ", since rows no longer meet it",
                                family.stream()
                                        .map(member ->
                                                "ALTER TABLE " + copies.names().table(member, copies.to())
                                                        + " DROP CONSTRAINT IF EXISTS " + name)
                                        .toList()))));
    }
}
