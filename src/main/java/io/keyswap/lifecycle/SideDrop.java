package io.keyswap.lifecycle;

import static io.keyswap.step.Steps.join;

import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.execute.PendingWork;
import io.keyswap.execute.Work;
import io.keyswap.finding.Findings;
import io.keyswap.ledger.Ledger;
import io.keyswap.ledger.Member;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Twin;
import io.keyswap.step.Ddl;
import io.keyswap.step.PlanStage;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.survey.StoredScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Drops the side that is not live, and so ends a migration. Abort and finalize differ here only in the side. */
record SideDrop(OpenMigration open, Side side) {
    /**
     * Gives what the operator has to know besides the result, with a leading space, or nothing.
     *
     * @param keptAs the name under which the key's table keeps this side
     */
    String run(boolean schemaUnused, Optional<String> keptAs) {
        Work work = open.work();
        open.stages().beforeDropping(side);
        requireUnused(schemaUnused);
        new PendingWork(work).finish(true);
        StrategyPlan plan = open.plan().forUndo();
        Findings findings = new Findings(Set.of());
        plan.inspectCleanup(side, keptAs, findings);
        work.command().requireNoBlockers(findings.list());
        StoredScope stored = work.stored();
        stored.renames().forEach(rename -> work.note("rename", rename));

        Ledger ledger = work.command().ledger();
        long id = work.migration().id();
        // The state changes with the first step, so that a command that got no lock has changed nothing.
        List<String> begun =
                new ArrayList<>(List.of(ledger.stateSql(id, side == Side.NEW ? State.ABORTING : State.FINALIZING)));
        keptAs.ifPresent(name -> begun.addAll(ledger.membersSql(id, keeping(stored, plan.job(), name))));
        for (Step step : join(stored.strays(), plan.cleanup(side, keptAs))) {
            work.runner().run((Ddl) step, "lock", List.of(), begun);
        }
        PlanStage stage = PlanStage.dropping(side);
        work.moveTo(stage.reached());
        work.history().add(stage.word(), "The migration is " + work.state() + ".");
        return leftBehind(work, stored);
    }

    /** The sentences on shadows in tables that are no part of the migration, with a leading space, or nothing. */
    static String leftBehind(Work work, StoredScope stored) {
        List<String> left = stored.leftShadows(work.command().session());
        if (left.isEmpty()) {
            return "";
        }
        return " Other tables have columns like keyswap's, perhaps from CREATE TABLE with LIKE or AS. Nothing fills them,"
                + " and keyswap has left them for you to drop: " + String.join(", ", left) + ".";
    }

    private static List<Member> keeping(StoredScope stored, Job job, String name) {
        Relation table = job.keyTable();
        Twin key = job.keyTwin()
                .orElseThrow(() -> KeyswapException.usage("The key of " + table.sql()
                        + " did not change, so there is no old one. Leave --keep-old-as out."));
        List<Member> members = new ArrayList<>(stored.members());
        members.removeIf(member -> member.role() == Member.Role.KEPT);
        members.add(new Member(
                Member.Role.KEPT,
                table.oid(),
                table.oid(),
                table.sql(),
                name,
                key.old().number(),
                null));
        return members;
    }

    private void requireUnused(boolean declaredUnused) {
        List<String> schemas = open.work().origin().viewSchemas();
        if (schemas.isEmpty() || declaredUnused) {
            return;
        }
        String schema = schemas.get(side.ordinal());
        if (open.work()
                .command()
                .session()
                .holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL")) {
            throw KeyswapException.refused(
                    "Refused: this drops the schema " + schema + ", which clients may still use.\n"
                            + "Nothing was changed. Move them to the other schema, then give --" + side.word()
                            + "-schema-unused.");
        }
    }
}
