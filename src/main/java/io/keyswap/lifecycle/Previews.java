package io.keyswap.lifecycle;

import io.keyswap.catalog.CatalogReader;
import io.keyswap.command.Command;
import io.keyswap.command.Monitor;
import io.keyswap.ledger.Migration;
import io.keyswap.model.Finding;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Plan;
import io.keyswap.model.Spec;
import io.keyswap.reference.TableListing;
import io.keyswap.scope.Scope;
import io.keyswap.step.Script;
import io.keyswap.strategy.StrategyPlan;
import io.keyswap.survey.Depth;
import java.util.List;
import java.util.Optional;

/** The commands plan and export, which give every step and run none. */
public final class Previews {
    /** @param facts what the script's query gives now */
    public record Exported(Script script, String facts) {}

    private record Review(StrategyPlan plan, List<Finding> findings) {}

    private Previews() {}

    public static Plan plan(Command command, Spec spec) {
        return plan(command, spec, new TableListing());
    }

    static Plan plan(Command command, Spec spec, TableListing listing) {
        Review review = review(Request.of(command, spec, listing));
        return new PlanSummary(review.plan())
                .of(review.findings(), command.settings().lockTimeout());
    }

    public static Exported export(Command command, Spec spec) {
        Request request = Request.of(command, spec);
        if (spec.rowHook().isPresent() || spec.generator().isPresent() || spec.adopt()) {
            throw KeyswapException.refused(
                    "Refused: SQL alone cannot call a row hook or a generator, or take over work that was begun by hand.\nNothing was changed. Use keyswap run.");
        }
        if (command.unfinishedMigration(request.table()).isPresent()) {
            throw KeyswapException.refused(
                    "Refused: keyswap is migrating " + spec.table()
                            + " already.\nNothing was changed. Go on with it or abort it, or export from a database that has the original schema.");
        }
        Review review = review(request);
        request.accept(review.findings());
        if (review.plan().hasNothingToDo()) {
            throw KeyswapException.refused(
                    "Refused: " + spec.table() + " needs no change, so there is nothing to export.");
        }
        Script script = review.plan().script();
        return new Exported(
                script, new CatalogReader(command.session()).printed("SELECT jsonb_pretty((" + script.facts() + "))"));
    }

    private static Review review(Request request) {
        try (Monitor monitor = new Monitor(request.command())) {
            Scope asked = request.asked();
            Optional<Migration> open = request.unfinished(asked);
            Scope scope =
                    open.map(migration -> request.resumed(migration, asked)).orElseGet(() -> request.fresh(asked));
            StrategyPlan plan = Strategies.of(scope.spec()).plan(request.command(), scope, Depth.BOTH_WAYS);
            return new Review(
                    plan,
                    plan.hasNothingToDo()
                            ? request.inspectUnchanged(plan)
                            : request.inspect(plan, monitor, open.isEmpty()));
        }
    }
}
