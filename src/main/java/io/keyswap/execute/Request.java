package io.keyswap.execute;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.plan.Findings;
import io.keyswap.plan.Job;
import io.keyswap.plan.Members;
import io.keyswap.plan.Planner;
import io.keyswap.plan.PublicId;
import io.keyswap.plan.ServerRules;
import io.keyswap.plan.Side;
import io.keyswap.plan.Summary;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A spec, held against its table and against the migration that the table may have. */
record Request(Command command, Spec spec, long table) {
    static Request of(Command command, Spec spec) {
        Members.validate(spec);
        return new Request(command, spec, command.table(spec.table()));
    }

    Job.Scope asked() {
        return new Scopes(command.session(), command.ledger().schema()).of(spec, table);
    }

    /** The plan for a public id that has no migration. */
    PublicId publicId(Job.Scope asked) {
        return new Survey(command).publicId(asked, asked.origin().column());
    }

    boolean isFinished(PublicId id) {
        return id.looksFinished() && !command.session().holds(id.rows().anyPending());
    }

    void accept(List<Finding> findings) {
        command.requireNoBlockers(findings);
        findings.forEach(warning -> command.tell(listener -> listener.warning(warning)));
    }

    List<Finding> inspect(PublicId id, Monitor monitor, boolean notStarted) {
        Findings findings = new Findings(spec.allowed());
        id.inspect(findings);
        Overlaps.inspect(command, id.job(), findings);
        inspectServer(id.job(), findings);
        if (notStarted && spec.scan()) {
            Scanner.precheck(command, monitor, List.of(), id.prechecks(), findings);
        }
        return findings.list();
    }

    List<Finding> inspect(Planner planner, Monitor monitor, boolean notStarted) {
        Job job = planner.job();
        Findings findings = new Findings(job.spec().allowed());
        planner.inspect(job.live().other(), findings);
        Overlaps.inspect(command, job, findings);
        if (job.live() == Side.OLD) {
            CatalogReader reader = new CatalogReader(command.session());
            inspectServer(job, findings);
            Summary summary = new Summary(planner);
            summary.advise(
                    reader.lookalikes(summary.likelyNames(), summary.likelyTypes()),
                    reader.recentStatements(),
                    findings);
        }
        if (notStarted && spec.scan()) {
            Scanner.precheck(command, monitor, planner.conversionFunctions(), planner.prechecks(), findings);
        }
        return findings.list();
    }

    Job.Scope fresh(Job.Scope asked) {
        new Scopes(command.session(), command.ledger().schema()).checkExpressions(asked);
        for (String schema : asked.origin().viewSchemas()) {
            if (command.session().holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL")) {
                throw KeyswapException.refused(
                        "Refused: there is a schema " + schema + " already, and keyswap drops its schemas of"
                                + " views whole.\nNothing was changed. Pick another name.");
            }
        }
        return asked;
    }

    Job.Scope resumed(Migration migration, Job.Scope asked) {
        Job.Scope known = new Recollection(command.ledger(), migration).scope();
        Spec merged = known.spec();
        for (String hazard : spec.allowed()) {
            merged = merged.allow(hazard);
        }
        return known.with(merged, migration.state().isNewKeyLive() ? Map.of() : asked.references());
    }

    /** The table's migration that is under way, if it is the one that was asked for. */
    Optional<Migration> unfinished(Job.Scope asked) {
        Optional<Migration> open = command.unfinishedMigration(table);
        if (open.isPresent() && (open.get().state() == State.ABORTING || !isSame(open.get(), asked))) {
            Status status = new Statuses(command).of(open.get(), false);
            throw KeyswapException.refused(
                    "Refused: " + status.table() + " has an unfinished migration with other options: "
                            + Statuses.runCommand(command, open.get()) + "\nIt is " + status.state()
                            + ". Nothing was changed. Go on with keyswap "
                            + status.nextCommand() + ", or abort it.");
        }
        open.map(Recollection::origin)
                .filter(origin -> origin.hooked() != spec.rowHook().isPresent()
                        || origin.ownGenerator() != spec.generator().isPresent())
                .ifPresent(origin -> {
                    throw KeyswapException.refused("Refused: the migration of "
                            + open.orElseThrow().tableName() + " was started " + (origin.hooked() ? "with" : "without")
                            + " a row hook and " + (origin.ownGenerator() ? "with" : "without")
                            + " a generator from Java.\nNothing was changed. Run it the same way, or abort it.");
                });
        return open;
    }

    boolean isSame(Migration migration, Job.Scope asked) {
        Spec stored = migration.spec();
        Function<Spec, List<Optional<String>>> options = one -> List.of(
                one.stripPrefix(),
                one.using(),
                one.reverse(),
                one.defaultExpression(),
                one.generate(),
                one.addColumn());
        if (!options.apply(stored).equals(options.apply(spec))) {
            return false;
        }
        Job.Scope known = new Recollection(command.ledger(), migration).scope();
        return known.key().equals(asked.key())
                && known.newType().equals(asked.newType())
                && known.timeColumn().equals(asked.timeColumn())
                && known.origin().viewSchemas().equals(asked.origin().viewSchemas());
    }

    private void inspectServer(Job job, Findings findings) {
        new ServerRules(job)
                .inspect(
                        new CatalogReader(command.session())
                                .backupRolesOutside(
                                        job.keyTable().owner(), command.ledger().schema()),
                        findings);
    }
}
