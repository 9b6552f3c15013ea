package io.keyswap.execute;

import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Member;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.State;
import io.keyswap.plan.Ddl;
import io.keyswap.plan.Findings;
import io.keyswap.plan.Job;
import io.keyswap.plan.Planner;
import io.keyswap.plan.Side;
import io.keyswap.plan.Step;
import io.keyswap.plan.Twin;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The commands abort and finalize: one operation that drops the side that is not live. */
public final class Endings {
    private Endings() {}

    public static Outcome abort(Command command, String table, boolean newSchemaUnused) {
        if (command.migration(table).isEmpty()) {
            return new Outcome(
                    "There is no migration of " + table + ", so there is nothing to abort.", false, null, null);
        }
        return Work.on(command, table, work -> {
            String name = work.migration().tableName();
            if (work.state() == State.ABORTED) {
                return work.outcome("The migration of " + name + " is aborted already.", false, null);
            }
            if (work.state().isNewKeyLive()) {
                throw KeyswapException.refused("Refused: the new key of " + name + " is live.\nNothing was changed. "
                        + (work.state() == State.SWAPPED
                                ? "Run " + work.suggest("rollback") + " first."
                                : "After finalize there is no way back but a new migration."));
            }
            if (work.isPublicId()) {
                return new PublicIds(work).abort();
            }
            requireUnused(work, Side.NEW, newSchemaUnused);
            drop(work, Side.NEW, Optional.empty());
            work.deliveries().clear();
            return work.outcome("Aborted the migration of " + name + ". Its original schema is back.", true, null);
        });
    }

    public static Outcome finish(Command command, String table, Finish how) {
        Optional<String> keptAs = Optional.ofNullable(how.keepOldAs()).map(new Lookup(command.session())::identifier);
        return Work.on(command, table, work -> {
            String name = work.migration().tableName();
            if (work.state() == State.DONE) {
                return work.outcome("The migration of " + name + " is finalized already.", false, null);
            }
            if (!work.state().isNewKeyLive()) {
                throw Statuses.tooEarly(work, "finalize");
            }
            if (work.isPublicId()) {
                return new PublicIds(work).finish(how);
            }
            if (work.state() == State.SWAPPED && new KeyHooks(work).isWaiting()) {
                throw HookCalls.missing(work);
            }
            requireUnused(work, Side.OLD, how.oldSchemaUnused());
            // A finalize that was interrupted must not drop what it was first told to keep.
            Optional<String> kept = keptAs.or(() -> kept(work).map(Member::name));
            drop(work, Side.OLD, kept);
            return work.outcome(
                    "Finalized " + name + ". The old columns and every helper are gone"
                            + kept.map(column -> ", but for the old key in " + column)
                                    .orElse("") + ".",
                    true,
                    null);
        });
    }

    private static void drop(Work work, Side side, Optional<String> keptAs) {
        new Aftermath(work).finish(true);
        work.planOnlyCleanup();
        Planner planner = work.planner();
        Findings findings = new Findings(Set.of());
        planner.inspectCleanup(side, keptAs, findings);
        work.command().requireNoBlockers(findings.list());
        long id = work.migration().id();
        // The state changes with the first step, so that a command that got no lock has changed nothing.
        List<String> begun = new ArrayList<>(
                List.of(work.command().ledger().stateSql(id, side == Side.NEW ? State.ABORTING : State.FINALIZING)));
        keptAs.ifPresent(name -> begun.addAll(work.command().ledger().membersSql(id, keeping(work, planner, name))));
        List<Step> steps = new ArrayList<>(new Recollection(work.command().ledger(), work.migration()).strays());
        steps.addAll(planner.cleanup(side, keptAs));
        for (Step step : steps) {
            work.runner().run((Ddl) step, "lock", List.of(), begun);
        }
        work.moveTo(side == Side.NEW ? State.ABORTED : State.DONE);
        work.history().add(side == Side.NEW ? "abort" : "finalize", "The migration is " + work.state() + ".");
    }

    private static Optional<Member> kept(Work work) {
        return work.command().ledger().members(work.migration().id()).stream()
                .filter(member -> member.role() == Member.Role.KEPT)
                .findFirst();
    }

    private static List<Member> keeping(Work work, Planner planner, String name) {
        Job job = planner.job();
        Relation table = job.keyTable();
        Twin key = job.keyTwin()
                .orElseThrow(() -> KeyswapException.usage("The key of " + table.sql()
                        + " did not change, so there is no old one. Leave --keep-old-as out."));
        List<Member> members =
                new ArrayList<>(work.command().ledger().members(work.migration().id()));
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

    private static void requireUnused(Work work, Side side, boolean declaredUnused) {
        Recollection.origin(work.migration()).viewSchemas().stream()
                .skip(side.ordinal())
                .limit(1)
                .filter(schema -> !declaredUnused
                        && work.command()
                                .session()
                                .holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL"))
                .forEach(schema -> {
                    throw KeyswapException.refused(
                            "Refused: this drops the schema " + schema + ", which clients may still use.\n"
                                    + "Nothing was changed. Move them to the other schema, then give --" + side.word()
                                    + "-schema-unused.");
                });
    }
}
