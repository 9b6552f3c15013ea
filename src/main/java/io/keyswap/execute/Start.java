package io.keyswap.execute;

import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Lookup;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Sql;
import io.keyswap.ledger.Controls;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.model.State;
import io.keyswap.model.Status;
import io.keyswap.plan.Adoption;
import io.keyswap.plan.Findings;
import io.keyswap.plan.Job;
import io.keyswap.plan.Members;
import io.keyswap.plan.Planner;
import io.keyswap.plan.Side;
import io.keyswap.plan.Summary;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** The commands plan and run, up to the point where a migration is in the ledger. */
public final class Start {
    private final Command command;
    private final Spec spec;
    private final long table;

    private Start(Command command, Spec spec) {
        Members.validate(spec);
        this.command = command;
        this.spec = spec;
        table = new Lookup(command.session()).table(spec.table());
    }

    /** A planner for every stage, and all that there is to say about it. */
    public record Review(Planner planner, List<Finding> findings) {}

    public static Review review(Command command, Spec spec) {
        Start start = new Start(command, spec);
        try (Monitor monitor = new Monitor(command)) {
            Job.Scope asked = new Scopes(command.session()).of(spec, start.table);
            Optional<Migration> open = start.unfinished(asked);
            Job.Scope scope =
                    open.map(migration -> start.resumed(migration, asked)).orElseGet(() -> start.fresh(asked));
            Planner planner = new Survey(command).of(scope, Survey.Depth.BOTH_WAYS);
            return new Review(planner, start.inspect(planner, monitor, open.isEmpty()));
        }
    }

    public static Plan plan(Command command, Spec spec) {
        Review review = review(command, spec);
        return new Summary(review.planner())
                .plan(review.findings(), command.settings().lockTimeout());
    }

    public static Outcome run(Command command, Spec spec, Stage until) {
        Start start = new Start(command, spec);
        Job.Scope asked = new Scopes(command.session()).of(spec, start.table);
        Duration maxLag = command.settings().throttle().maxLag();
        if (maxLag != null && !maxLag.isZero()) {
            ReplicaLag.requireVisible(command.session());
        }
        try (TableClaims claims = new TableClaims(command);
                Monitor monitor = new Monitor(command)) {
            claims.claim(List.of(start.table));
            Optional<Migration> open = start.unfinished(asked);
            if (open.isPresent()) {
                return proceed(start.resume(open.get(), asked, claims, monitor), until, false);
            }
            return start.begin(asked, claims, monitor)
                    .map(work -> proceed(work, until, true))
                    .orElseGet(() -> start.nothingToDo(asked));
        }
    }

    private static Outcome proceed(Work work, Stage until, boolean begun) {
        Command command = work.command();
        String name = work.migration().tableName();
        new Controls(command.session(), work.migration().id())
                .limit(command.settings().throttle());
        Stages stages = new Stages(work);
        if (work.state().isNewKeyLive()) {
            return new Swaps(work, stages).cutover();
        }
        State before = work.state();
        work.runner().obeyPause();
        new Aftermath(work).finish(true);
        stages.advance(until);
        if (until == Stage.CUTOVER) {
            return new Swaps(work, stages).cutover();
        }
        boolean changed = begun || command.hasChanged() || before != work.state();
        return work.outcome(
                changed
                        ? "The migration of " + name + " is " + work.state() + "."
                        : "All is done already: the migration of " + name + " is " + work.state() + ".",
                changed,
                null);
    }

    private Optional<Work> begin(Job.Scope asked, TableClaims claims, Monitor monitor) {
        if (isFinishedAlready(asked)) {
            return Optional.empty();
        }
        Planner planner = new Survey(command).of(fresh(asked), Survey.Depth.NEXT_SWAP);
        if (planner.hasNothingToDo()) {
            return Optional.empty();
        }
        Job job = planner.job();
        claims.claim(job.tables().stream().map(Relation::oid).toList());
        List<Finding> findings = inspect(planner, monitor, true);
        command.requireNoBlockers(findings);
        findings.forEach(warning -> command.tell(listener -> listener.warning(warning)));
        if (spec.adopt()) {
            new Adoption(job).report().forEach(line -> command.tell(listener -> listener.notice(line)));
        }
        command.stop().check();
        command.createLedger();
        Migration migration = command.ledger().start(table, spec, asked.origin(), Recollection.membersOf(job));
        Work work = new Work(command, claims, monitor, migration);
        Catalog.Signature signature = job.catalog().signature();
        // The prechecks may have taken hours.
        if (command.session()
                .value(signature.query())
                .filter(signature.value()::equals)
                .isPresent()) {
            work.assume(planner);
        }
        return Optional.of(work);
    }

    /** Takes in hazards that are allowed, and references that are declared, only now. */
    private Work resume(Migration migration, Job.Scope asked, TableClaims claims, Monitor monitor) {
        Job.Scope scope = resumed(migration, asked);
        command.ledger().saveSpec(migration.id(), scope.spec());
        Work work = new Work(command, claims, monitor, command.migration(table).orElseThrow());
        if (!asked.references().isEmpty() && !migration.state().isNewKeyLive()) {
            work.declare(asked.references());
        }
        return work;
    }

    private List<Finding> inspect(Planner planner, Monitor monitor, boolean notStarted) {
        Job job = planner.job();
        Findings findings = new Findings(job.spec().allowed());
        planner.inspect(job.live().other(), findings);
        Overlaps.inspect(command, job, findings);
        if (job.live() == Side.OLD) {
            CatalogReader reader = new CatalogReader(command.session());
            Summary summary = new Summary(planner);
            summary.advise(
                    reader.lookalikes(summary.likelyNames(), summary.likelyTypes()),
                    reader.recentStatements(),
                    findings);
        }
        if (notStarted && spec.scan()) {
            Scanner.precheck(command, monitor, planner, findings);
        }
        return findings.list();
    }

    private Job.Scope fresh(Job.Scope asked) {
        new Scopes(command.session()).checkExpressions(asked);
        for (String schema : asked.origin().viewSchemas()) {
            if (command.session().holds("to_regnamespace(" + Sql.literal(Sql.name(schema)) + ") IS NOT NULL")) {
                throw KeyswapException.refused(
                        "Refused: there is a schema " + schema + " already, and keyswap drops its schemas of"
                                + " views whole.\nNothing was changed. Pick another name.");
            }
        }
        return asked;
    }

    private Job.Scope resumed(Migration migration, Job.Scope asked) {
        Job.Scope known = new Recollection(command.session(), migration).scope();
        Spec merged = known.spec();
        for (String hazard : spec.allowed()) {
            merged = merged.allow(hazard);
        }
        return known.with(merged, migration.state().isNewKeyLive() ? Map.of() : asked.references());
    }

    /** The table's migration that is under way, if it is the one that was asked for. */
    private Optional<Migration> unfinished(Job.Scope asked) {
        Optional<Migration> open =
                command.migration(table).filter(migration -> !migration.state().isEnded());
        if (open.isPresent() && (open.get().state() == State.ABORTING || !isSame(open.get(), asked))) {
            Status status = new Statuses(command).of(open.get(), false);
            throw KeyswapException.refused(
                    "Refused: " + status.table() + " has an unfinished migration with other options: "
                            + Statuses.runCommand(command, open.get()) + "\nIt is " + status.state()
                            + ". Nothing was changed. Go on with keyswap "
                            + status.nextCommand() + ", or abort it.");
        }
        return open;
    }

    /** New keys or the user's own conversion would be applied a second time, which no type tells. */
    private boolean isFinishedAlready(Job.Scope asked) {
        boolean hasNewType = asked.oldType().equals(asked.newType());
        boolean repeats = command.migration(table)
                .filter(migration -> migration.state() == State.DONE && isSame(migration, asked))
                .isPresent();
        return hasNewType
                && (repeats || spec.adopt())
                && (spec.generate().isPresent() || spec.using().isPresent());
    }

    private boolean isSame(Migration migration, Job.Scope asked) {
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
        Job.Scope known = new Recollection(command.session(), migration).scope();
        return known.key().equals(asked.key())
                && known.newType().equals(asked.newType())
                && known.timeColumn().equals(asked.timeColumn())
                && known.origin().viewSchemas().equals(asked.origin().viewSchemas());
    }

    private Outcome nothingToDo(Job.Scope asked) {
        Relation relation = Objects.requireNonNull(
                new CatalogReader(command.session()).relations(List.of(table)).get(table));
        String leftover = relation.findColumn("old" + asked.key().name())
                .filter(column -> spec.adopt())
                .map(column -> " The swap was finished by hand, and left the column " + column.name()
                        + ". Drop it when nothing needs it.")
                .orElse("");
        return new Outcome(
                "All is done already: " + relation.describe(asked.key().name())
                        + " and every column that refers to it are " + asked.newType() + "." + leftover,
                false,
                command.migration(table)
                        .map(migration -> new Statuses(command).of(migration, false))
                        .orElse(null),
                null);
    }
}
