package io.keyswap.lifecycle;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.db.Sql;
import io.keyswap.execute.RowChecks;
import io.keyswap.execute.Scanner;
import io.keyswap.finding.Findings;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.reference.TableListing;
import io.keyswap.rule.ReferenceRules;
import io.keyswap.rule.ServerRules;
import io.keyswap.rule.framework.FrameworkRules;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.step.Side;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.survey.EventTriggers;
import io.keyswap.survey.KeySequences;
import io.keyswap.survey.LikelyReferences;
import io.keyswap.survey.Overlaps;
import io.keyswap.survey.ScopeResolver;
import io.keyswap.survey.SeveralKeys;
import io.keyswap.survey.StoredScope;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A spec, held against its table and against the migration that the table may have. */
record Request(Command command, Spec spec, long table, TableListing listing) {
    static Request of(Command command, Spec given) {
        return of(command, given, new TableListing());
    }

    static Request of(Command command, Spec given, TableListing listing) {
        Spec spec = ResumedSpec.complete(command, given);
        SeveralKeys.validate(spec);
        ChangingColumns.validate(spec);
        Strategies.of(spec).validate(spec);
        return new Request(command, spec, command.table(spec.table()), listing);
    }

    Scope asked() {
        return new ScopeResolver(command.session(), command.ledger().schema()).of(spec, table);
    }

    void accept(List<Finding> findings) {
        command.requireNoBlockers(findings);
        findings.forEach(warning -> command.tell(listener -> listener.warning(warning)));
    }

    List<Finding> inspect(StrategyPlan plan, Monitor monitor, boolean notStarted) {
        Job job = plan.job();
        Findings findings = new Findings(job.spec().allowed());
        plan.inspect(job.live().other(), findings);
        Overlaps.inspect(command, job, findings);
        new FrameworkRules(job, plan::shadowOf).inspect(new CatalogReader(command.session())::tablesNamed, findings);
        if (job.live() == Side.OLD) {
            CatalogReader reader = new CatalogReader(command.session());
            new ServerRules(job)
                    .inspect(
                            reader.backupRolesOutside(
                                    job.keyTable().owner(), command.ledger().schema()),
                            findings);
            new KeySequences(command.session(), job).inspect(findings);
            if (!job.twins().isEmpty()) {
                new LikelyReferences(command.session(), job, listing).inspect(findings);
                CatalogReader.Recent recent = reader.recentStatements();
                plan.inspectStatements(recent.texts(), recent.builtIn(), findings);
                new PlanSummary(plan).warnOfCost(findings);
            }
        }
        if (notStarted) {
            new EventTriggers(command).inspect(job, findings);
            if (spec.scan()) {
                Scanner.precheck(command, monitor, plan.conversionFunctions(), plan.prechecks(), findings);
            }
            new RowChecks(command, monitor, job, findings).beforeAnyChange();
        }
        return findings.list().stream()
                .map(finding -> Strategies.withWayOut(finding, job))
                .toList();
    }

    /** For a plan with nothing to do: what became of the declared references, and what may still fail. */
    List<Finding> inspectUnchanged(StrategyPlan plan) {
        Findings findings = new Findings(spec.allowed());
        ReferenceRules.inspect(plan.job(), findings);
        new KeySequences(command.session(), plan.job()).inspect(findings);
        return findings.list();
    }

    Scope fresh(Scope asked) {
        new ScopeResolver(command.session(), command.ledger().schema()).checkExpressions(asked);
        for (String schema : asked.origin().viewSchemas()) {
            if (command.session().holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL")) {
                throw KeyswapException.refused(
                        "Refused: there is a schema " + schema + " already, and keyswap drops its schemas of"
                                + " views whole.\nNothing was changed. Pick another name.");
            }
        }
        return asked;
    }

    Scope resumed(Migration migration, Scope asked) {
        Scope known = new StoredScope(command.ledger(), migration).scope();
        if (migration.state().isNewKeyLive()
                && !known.references().keySet().containsAll(asked.references().keySet())) {
            throw KeyswapException.refused("Refused: " + migration.tableName()
                    + " is cut over already, so its migration cannot take in another --reference."
                    + "\nNothing was changed. Roll back, and run this command again.");
        }
        if (migration.state().isNewKeyLive()
                && spec.definitions().isPresent()
                && !spec.definitions().equals(known.spec().definitions())) {
            throw KeyswapException.refused("Refused: " + migration.tableName()
                    + " is cut over already, so its migration cannot take other --definitions."
                    + "\nNothing was changed. Roll back, and run this command again.");
        }
        Spec merged = spec.definitions().map(known.spec()::definitions).orElse(known.spec());
        for (String hazard : spec.allowed()) {
            merged = merged.allow(hazard);
        }
        return known.with(merged, migration.state().isNewKeyLive() ? Map.of() : asked.references());
    }

    /** The table's migration that is under way, if it is the one that was asked for. */
    Optional<Migration> unfinished(Scope asked) {
        Optional<Migration> open = command.unfinishedMigration(table);
        if (open.isPresent() && (open.get().state() == State.ABORTING || !isSame(open.get(), asked))) {
            Status status = new Statuses(command).of(open.get(), false);
            throw KeyswapException.refused(
                    "Refused: " + status.table() + " has an unfinished migration with other options: "
                            + NextCommand.runWords(command, open.get()) + "\nIt is " + status.state()
                            + ". Nothing was changed. Abort it, or go on with it. " + Statuses.wayOn(status));
        }
        open.map(StoredScope::origin)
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

    boolean isSame(Migration migration, Scope asked) {
        Spec stored = migration.spec();
        Function<Spec, List<Optional<String>>> options = one -> List.of(
                one.stripPrefix(),
                one.using(),
                one.reverse(),
                one.defaultExpression(),
                one.generate(),
                one.addColumn());
        if (!options.apply(stored).equals(options.apply(spec))
                || (spec.strategy().isPresent()
                        && !Strategies.of(spec)
                                .name()
                                .equals(Strategies.of(stored).name()))) {
            return false;
        }
        Scope known = new StoredScope(command.ledger(), migration).scope();
        return known.keys().containsAll(asked.keys())
                && known.newType().equals(asked.newType())
                && known.timeColumn().equals(asked.timeColumn())
                && known.origin().viewSchemas().equals(asked.origin().viewSchemas());
    }
}
