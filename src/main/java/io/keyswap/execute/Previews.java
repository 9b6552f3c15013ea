package io.keyswap.execute;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.plan.Job;
import io.keyswap.plan.Planner;
import io.keyswap.plan.PublicId;
import io.keyswap.plan.Script;
import io.keyswap.plan.Scripts;
import io.keyswap.plan.Summary;
import java.util.List;
import java.util.Optional;

/** The commands plan and export, which give every step and run none. */
public final class Previews {
    private final Request request;
    private final Command command;
    private final Spec spec;

    private Previews(Command command, Spec spec) {
        request = Request.of(command, spec);
        this.command = command;
        this.spec = spec;
    }

    /** @param facts what the script's query gives now */
    public record Exported(Script script, String facts) {}

    private record Review(Planner planner, List<Finding> findings) {}

    private record IdReview(PublicId id, List<Finding> findings, boolean finished) {}

    public static Plan plan(Command command, Spec spec) {
        Previews previews = new Previews(command, spec);
        if (spec.addColumn().isPresent()) {
            IdReview review = previews.reviewPublicId();
            return review.id()
                    .plan(
                            review.findings(),
                            review.finished(),
                            command.settings().lockTimeout());
        }
        Review review = previews.review();
        return new Summary(review.planner())
                .plan(review.findings(), command.settings().lockTimeout());
    }

    public static Exported export(Command command, Spec spec) {
        Previews previews = new Previews(command, spec);
        if (spec.rowHook().isPresent() || spec.generator().isPresent() || spec.adopt()) {
            throw KeyswapException.refused(
                    "Refused: SQL alone cannot call a row hook or a generator, or take over work that was begun by hand.\nNothing was changed. Use keyswap run.");
        }
        if (command.unfinishedMigration(previews.request.table()).isPresent()) {
            throw KeyswapException.refused(
                    "Refused: keyswap is migrating " + spec.table()
                            + " already.\nNothing was changed. Go on with it or abort it, or export from a database that has the original schema.");
        }
        Script script = previews.script()
                .orElseThrow(() -> KeyswapException.refused(
                        "Refused: " + spec.table() + " needs no change, so there is nothing to export."));
        return new Exported(
                script, new CatalogReader(command.session()).printed("SELECT jsonb_pretty((" + script.facts() + "))"));
    }

    private Review review() {
        try (Monitor monitor = new Monitor(command)) {
            Job.Scope asked = request.asked();
            Optional<Migration> open = request.unfinished(asked);
            Job.Scope scope =
                    open.map(migration -> request.resumed(migration, asked)).orElseGet(() -> request.fresh(asked));
            Planner planner = new Survey(command).of(scope, Survey.Depth.BOTH_WAYS);
            return new Review(planner, request.inspect(planner, monitor, open.isEmpty()));
        }
    }

    private Optional<Script> script() {
        if (spec.addColumn().isEmpty()) {
            Review review = review();
            request.accept(review.findings());
            return Optional.of(review.planner())
                    .filter(planner -> !planner.hasNothingToDo())
                    .map(Scripts::of);
        }
        IdReview review = reviewPublicId();
        request.accept(review.findings());
        return review.finished() ? Optional.empty() : Optional.of(Scripts.of(review.id()));
    }

    private IdReview reviewPublicId() {
        try (Monitor monitor = new Monitor(command)) {
            Job.Scope asked = request.asked();
            Optional<Migration> open = request.unfinished(asked);
            PublicId id =
                    open.map(migration -> PublicIds.plan(command, migration)).orElseGet(() -> request.publicId(asked));
            boolean finished = open.isEmpty() && request.isFinished(id);
            return new IdReview(id, finished ? List.of() : request.inspect(id, monitor, open.isEmpty()), finished);
        }
    }
}
