package io.keyswap.strategy.publicid;

import io.keyswap.catalog.Relation;
import io.keyswap.command.Command;
import io.keyswap.command.Failures;
import io.keyswap.execute.Work;
import io.keyswap.ledger.Migration;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import io.keyswap.scope.Job;
import io.keyswap.scope.Scope;
import io.keyswap.strategy.CurrentPlan;
import io.keyswap.strategy.Stages;
import io.keyswap.strategy.Strategy;
import io.keyswap.survey.Depth;
import io.keyswap.survey.StoredScope;
import io.keyswap.survey.Survey;

/** Gives a table a unique id beside its primary key. */
public final class PublicId implements Strategy<PublicIdPlan> {
    @Override
    public void validate(Spec spec) {
        if (spec.generate().isEmpty() && spec.generator().isEmpty()) {
            throw KeyswapException.usage("Say what fills the column, for example --generate base62:8.");
        }
        if (spec.column().isPresent()
                || spec.oldSchema().isPresent()
                || !spec.references().isEmpty()
                || spec.using().isPresent()
                || spec.stripPrefix().isPresent()) {
            throw KeyswapException.usage(
                    "--add-column leaves the primary key alone. Leave out --column, --reference, --using, --strip-prefix and the schemas of views.");
        }
    }

    @Override
    public PublicIdPlan plan(Command command, Scope scope, Depth depth) {
        Job job = new Survey(command, PublicIdPlan::carriers).ofTable(scope, depth);
        return new PublicIdPlan(
                job,
                command.session()::holds,
                command.unfinishedMigration(scope.key().table())
                        .filter(open ->
                                open.spec().addColumn().equals(scope.spec().addColumn()))
                        .isPresent());
    }

    @Override
    public Stages stages(Work work, CurrentPlan<PublicIdPlan> plan) {
        return new PublicIdStages(work, plan);
    }

    @Override
    public String mapping(Command command, Migration migration) {
        if (migration.state() != State.DONE) {
            Failures.requireBothKeys(migration, State.BACKFILLED);
        }
        return plan(command, new StoredScope(command.ledger(), migration).scope(), Depth.CLEANUP)
                .mapping();
    }

    @Override
    public String finished(Scope asked) {
        return "is filled, unique and NOT NULL.";
    }

    @Override
    public String summary(State state) {
        return switch (state) {
            case STARTED -> "The id's column and its trigger are being added.";
            case PREPARED -> "The id's column is there. Earlier rows have yet to be filled.";
            case BACKFILLED, INDEXED -> "The ids are filled, and have yet to be verified.";
            case READY -> "The ids are filled, and the column is ready to become NOT NULL.";
            case SWAPPED, FINALIZING -> "The id is NOT NULL.";
            case DONE -> "The id is unique and NOT NULL, and the migration is finished.";
            case ABORTING, ABORTED -> "The migration of the id was aborted.";
        };
    }

    @Override
    public String name() {
        return "columns";
    }

    @Override
    public Plan.Option option(Job job) {
        Relation table = job.keyTable();
        long growth = table.bytes() + table.indexBytes() + 48 * table.rows();
        return new Plan.Option(name(), 2.5, growth, 2 * growth, "One more column.", null);
    }
}
