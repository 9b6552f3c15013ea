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
import io.keyswap.plan.PublicId;
import io.keyswap.plan.Script;
import io.keyswap.plan.Scripts;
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

    /** @param facts what the script's query gives now */
    public record Exported(Script script, String facts) {}

    private record Review(Planner planner, List<Finding> findings) {}

    public static Plan plan(Command command, Spec spec) {
        Start start = new Start(command, spec);
        if (spec.addColumn().isPresent()) {
            return start.planPublicId();
        }
        Review review = start.review();
        return new Summary(review.planner())
                .plan(review.findings(), command.settings().lockTimeout());
    }

    public static Exported export(Command command, Spec spec) {
        Start start = new Start(command, spec);
        if (spec.rowHook().isPresent() || spec.generator().isPresent() || spec.adopt()) {
            throw KeyswapException.refused(
                    "Refused: SQL alone cannot call a row hook or a generator, or take over work that was begun by hand.\nNothing was changed. Use keyswap run.");
        }
        if (command.migration(start.table)
                .filter(migration -> !migration.state().isEnded())
                .isPresent()) {
            throw KeyswapException.refused(
                    "Refused: keyswap is migrating " + spec.table()
                            + " already.\nNothing was changed. Go on with it or abort it, or export from a database that has the original schema.");
        }
        Script script = start.script()
                .orElseThrow(() -> KeyswapException.refused(
                        "Refused: " + spec.table() + " needs no change, so there is nothing to export."));
        return new Exported(
                script, new CatalogReader(command.session()).printed("SELECT jsonb_pretty((" + script.facts() + "))"));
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
                return start.proceed(start.resume(open.get(), asked, claims, monitor), until, false);
            }
            start.cleanUpAfterEarlier(asked, claims, monitor);
            Optional<Work> begun = spec.addColumn().isPresent()
                    ? start.beginPublicId(asked, claims, monitor)
                    : start.begin(asked, claims, monitor);
            return begun.map(work -> start.proceed(work, until, true)).orElseGet(() -> start.nothingToDo(asked));
        }
    }

    private Outcome proceed(Work work, Stage until, boolean begun) {
        work.give(spec);
        String name = work.migration().tableName();
        new Controls(command.session(), work.migration().id())
                .limit(command.settings().throttle());
        Stages stages = new Stages(work);
        if (work.state().isNewKeyLive()) {
            return new Swaps(work, stages).cutover();
        }
        State before = work.state();
        work.runner().obeyPause();
        if (work.isPublicId()) {
            new PublicIds(work).advance(until);
        } else {
            new Aftermath(work).finish(true);
            stages.advance(until);
            if (until == Stage.VERIFY) {
                new KeyHooks(work).deliver();
            }
        }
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
        accept(inspect(planner, monitor, true));
        if (spec.adopt()) {
            new Adoption(job).report().forEach(line -> command.tell(listener -> listener.notice(line)));
        }
        Work work = record(job, claims, monitor);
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

    private Optional<Work> beginPublicId(Job.Scope asked, TableClaims claims, Monitor monitor) {
        PublicId id = new Survey(command).publicId(asked, asked.origin().column());
        if (isFinished(id)) {
            return Optional.empty();
        }
        accept(inspect(id, monitor, true));
        return Optional.of(record(id.job(), claims, monitor));
    }

    private Review review() {
        try (Monitor monitor = new Monitor(command)) {
            Job.Scope asked = new Scopes(command.session()).of(spec, table);
            Optional<Migration> open = unfinished(asked);
            Job.Scope scope = open.map(migration -> resumed(migration, asked)).orElseGet(() -> fresh(asked));
            Planner planner = new Survey(command).of(scope, Survey.Depth.BOTH_WAYS);
            return new Review(planner, inspect(planner, monitor, open.isEmpty()));
        }
    }

    private Optional<Script> script() {
        if (spec.addColumn().isEmpty()) {
            Review review = review();
            accept(review.findings());
            return Optional.of(review.planner())
                    .filter(planner -> !planner.hasNothingToDo())
                    .map(Scripts::of);
        }
        Plan plan = planPublicId();
        accept(plan.findings());
        Job.Scope asked = new Scopes(command.session()).of(spec, table);
        return Optional.of(new Survey(command).publicId(asked, asked.origin().column()))
                .filter(id -> !plan.stages().isEmpty())
                .map(Scripts::of);
    }

    private Plan planPublicId() {
        try (Monitor monitor = new Monitor(command)) {
            Job.Scope asked = new Scopes(command.session()).of(spec, table);
            Optional<Migration> open = unfinished(asked);
            PublicId id = open.map(migration -> PublicIds.plan(command, migration))
                    .orElseGet(() ->
                            new Survey(command).publicId(asked, asked.origin().column()));
            boolean finished = open.isEmpty() && isFinished(id);
            return id.plan(
                    finished ? List.of() : inspect(id, monitor, open.isEmpty()),
                    finished,
                    command.settings().lockTimeout());
        }
    }

    private boolean isFinished(PublicId id) {
        return id.looksFinished() && !command.session().holds(id.rows().anyPending());
    }

    private void accept(List<Finding> findings) {
        command.requireNoBlockers(findings);
        findings.forEach(warning -> command.tell(listener -> listener.warning(warning)));
    }

    private Work record(Job job, TableClaims claims, Monitor monitor) {
        command.stop().check();
        command.createLedger();
        return new Work(
                command,
                claims,
                monitor,
                command.ledger().start(table, spec, job.scope().origin(), Recollection.membersOf(job)));
    }

    /** A primary key's old objects may go only once no rollback can need them, which is after finalize. */
    private void cleanUpAfterEarlier(Job.Scope asked, TableClaims claims, Monitor monitor) {
        command.migration(table)
                .filter(migration ->
                        spec.rowHook().isPresent() && migration.state() == State.DONE && isSame(migration, asked))
                .ifPresent(migration -> {
                    Work work = new Work(command, claims, monitor, migration);
                    work.give(spec);
                    HookCalls.of(work).cleanUp();
                });
    }

    private List<Finding> inspect(PublicId id, Monitor monitor, boolean notStarted) {
        Findings findings = new Findings(spec.allowed());
        id.inspect(findings);
        Overlaps.inspect(command, id.job(), findings);
        if (notStarted && spec.scan()) {
            Scanner.precheck(command, monitor, List.of(), id.prechecks(), findings);
        }
        return findings.list();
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
            Scanner.precheck(command, monitor, planner.conversionFunctions(), planner.prechecks(), findings);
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
                (command.hasChanged() ? "The row hook has cleaned up. " : "") + "All is done already: "
                        + relation.describe(asked.origin().column())
                        + (spec.addColumn().isPresent()
                                ? " is filled, unique and NOT NULL."
                                : " and every column that refers to it are " + asked.newType() + "." + leftover),
                command.hasChanged(),
                command.migration(table)
                        .map(migration -> new Statuses(command).of(migration, false))
                        .orElse(null),
                null);
    }
}
