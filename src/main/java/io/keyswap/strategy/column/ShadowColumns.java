package io.keyswap.strategy.column;

import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Managed;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.finding.Code;
import io.keyswap.layout.Layout;
import io.keyswap.ledger.Member;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Outlook;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.Strategy;
import io.keyswap.strategy.column.carrier.Carriers;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import io.keyswap.survey.Survey;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Gives each column that changes a shadow of the new type, which takes its name in the swap. */
public final class ShadowColumns implements Strategy<ColumnPlan> {
    @Override
    public String name() {
        return "columns";
    }

    @Override
    public Set<Code> avoids() {
        return Set.of(Code.COPY);
    }

    @Override
    public Plan.Option option(Job job) {
        ColumnCost cost = new ColumnCost(job);
        return new Plan.Option(
                name(), 2.5, cost.disk(), cost.wal(), "Extra columns until finalize, and the key ends up last.", null);
    }

    @Override
    public void validate(Spec spec) {
        if (spec.generator().isPresent() && spec.generate().isEmpty()) {
            throw KeyswapException.usage(
                    "A generator for a primary key needs a format too, such as generate(\"uuid7\"), for the rows that the application writes meanwhile.");
        }
    }

    @Override
    public ColumnPlan plan(Command command, Scope scope, Depth depth) {
        return new ColumnPlan(new Survey(command, job -> Carriers.of(job).all()).ofKey(scope, depth));
    }

    @Override
    public Stages stages(Work work, CurrentPlan<ColumnPlan> plan) {
        return new ColumnStages(work, plan);
    }

    @Override
    public String mapping(Command command, Migration migration) {
        StoredScope stored = new StoredScope(command.ledger(), migration);
        Scope scope = stored.scope();
        String key = Sql.name(scope.key().name());
        Optional<ColumnName> kept = stored.column(Member.Role.KEPT).filter(column -> migration.state() == State.DONE);
        if (kept.isEmpty()) {
            Failures.requireBothKeys(migration, State.BACKFILLED);
        }
        String shadow = kept.map(column -> Sql.name(column.name()))
                .or(() -> scope.twins().stream()
                        .filter(twin -> twin.column().equals(scope.key()))
                        .findFirst()
                        .map(twin -> twin.shadow(scope.live().other())))
                .orElse(key);
        return "SELECT %s AS %s, %s AS %s FROM %s"
                .formatted(
                        scope.live() == Side.OLD ? key : shadow,
                        Sql.name("old_" + scope.key().name()),
                        scope.live() == Side.OLD ? shadow : key,
                        Sql.name("new_" + scope.key().name()),
                        migration.tableName());
    }

    @Override
    public String summary(State state) {
        return switch (state) {
            case STARTED -> "The shadow columns and their triggers are being added.";
            case PREPARED -> "New writes reach the shadow columns. Earlier rows have yet to be backfilled.";
            case BACKFILLED -> "The shadow columns are filled. Their indexes have yet to be built.";
            case INDEXED -> "The shadow columns are indexed. The rows have yet to be verified.";
            case READY -> "The original key is live, and the new one is ready for cutover.";
            case SWAPPED -> "The new key is live.";
            case FINALIZING -> "The new key is live, and some old columns are dropped.";
            case DONE -> "The new key is live, and the migration is finished.";
            case ABORTING -> "The original key is live, and some new columns are dropped.";
            case ABORTED -> "The original key is live, and the migration was aborted.";
        };
    }

    @Override
    public Outlook outlook(Command command, Migration migration) {
        if (migration.state() != State.SWAPPED) {
            return Outlook.NONE;
        }
        Scope scope = new StoredScope(command.ledger(), migration).scope();
        Session session = command.session();
        Layout layout = Layout.of(
                Managed.among(session, scope.twins().stream().map(Twin::table).toList()));
        // An earlier release kept no notes, so any table may be out of step.
        Set<Long> suspects = scope.twins().stream()
                .findFirst()
                .map(twin -> twin.routine("out_of_step"))
                .filter(notes -> session.holds(Statements.exists(notes)))
                .map(notes -> session
                        .column("SELECT DISTINCT relation::oid FROM "
                                + layout.notes(notes).all())
                        .stream()
                        .map(Long::valueOf))
                .orElseGet(() -> scope.twins().stream().map(Twin::table))
                .collect(Collectors.toSet());
        return Outlook.ofRollback(session, scope, suspects);
    }
}
