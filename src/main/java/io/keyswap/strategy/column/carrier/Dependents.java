package io.keyswap.strategy.column.carrier;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Defaults;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Swap.Phase;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.Dependent;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Walks all that pg_depend reports, so that nothing is passed over: what no carrier takes is refused. */
final class Dependents implements Carrier {
    private final Job job;
    private final Views views;
    private final Defaults defaults;

    Dependents(Job job, Views views, Defaults defaults) {
        this.defaults = defaults;
        this.job = job;
        this.views = views;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Dependent dependent : job.catalog().dependents()) {
            String message = Findings.capitalized(dependent.description()) + " depends on " + dependent.subject();
            if (dependent.via() == Dependent.Via.TABLE_ROW) {
                inspectRowUser(dependent, message, findings);
            } else if (!isCarried(dependent)) {
                findings.refuse(
                        Code.DEPENDENT,
                        dependent.description(),
                        message + ", and cannot be moved while the application runs.",
                        isGeneratedColumn(dependent)
                                ? "Make it a plain column with ALTER COLUMN ... DROP EXPRESSION, and fill it by a trigger."
                                : dependent.catalog().equals("pg_proc") && dependent.via() == Dependent.Via.COLUMN
                                        ? "Write its body as a string, with AS $$ ... $$, or drop it and create it again afterwards."
                                        : "Drop it, and create it again afterwards.");
            }
        }
    }

    private static boolean isGeneratedColumn(Dependent dependent) {
        return "generated".equals(dependent.kind())
                || (dependent.via() == Dependent.Via.COLUMN && dependent.number() > 0);
    }

    private boolean isCarried(Dependent dependent) {
        String kind = Objects.requireNonNullElse(dependent.kind(), "");
        boolean direct = dependent.via() == Dependent.Via.COLUMN || dependent.via() == Dependent.Via.KEY;
        if (dependent.via() == Dependent.Via.SEQUENCE && job.spec().generate().isPresent()) {
            return true;
        }
        return switch (dependent.catalog()) {
            case "pg_class" ->
                dependent.number() == 0
                        ? List.of("i", "I", "S").contains(kind) && (direct || dependent.via() == Dependent.Via.VIEW)
                        : views.all().stream().anyMatch(view -> view.oid() == dependent.oid());
            case "pg_constraint" ->
                direct && List.of("c", "f", "n", "p", "t", "u", "x").contains(kind);
            case "pg_attrdef" -> kind.equals("own") || kind.equals("shared");
            case "pg_rewrite", "pg_trigger", "pg_policy", "pg_statistic_ext", "pg_publication_rel" -> true;
            case "pg_proc" ->
                dependent.via() == Dependent.Via.COLUMN
                        && job.replays().definitions().routines().stream()
                                .anyMatch(routine -> routine.live().oid() == dependent.oid());
            default -> false;
        };
    }

    /** The row type gains a column and changes its order. That is safe wherever no such row is stored. */
    private void inspectRowUser(Dependent dependent, String message, Findings findings) {
        boolean computes =
                switch (dependent.catalog()) {
                    case "pg_proc", "pg_rewrite", "pg_trigger", "pg_policy", "pg_cast", "pg_operator" -> true;
                    case "pg_class" -> "v".equals(dependent.kind());
                    default -> false;
                };
        if (computes) {
            findings.warn(
                    Code.ROW_TYPE,
                    dependent.description(),
                    message + ", which gains a column and has the key last after cutover.",
                    "Check that it does not build or read such rows by position.");
        } else {
            findings.refuse(
                    Code.ROW_TYPE,
                    dependent.description(),
                    message + ", and values that are stored in it would lose their key.",
                    "Give it another type, such as jsonb, or drop it.");
        }
    }

    /** The last word before the commit: an object that was left on a retired column would go with it at finalize. */
    @Override
    public void swap(Swap swap) {
        if (job.twins().isEmpty()) {
            return;
        }
        String retired = job.twins().stream()
                .map(twin -> "(%s, %s, %s)"
                        .formatted(
                                Sql.regclass(job.tableOf(twin).sql()),
                                Sql.literal(twin.half(swap.from()).shadowName()),
                                (job.spec().generate().isPresent() && job.isKey(twin))
                                        || defaults.keptByShadow(twin, swap.from())
                                                .isPresent()))
                .collect(Collectors.joining(",\n    "));
        swap.add(
                Phase.LAST_CHECKS,
                Statements.block(Sql.fill(
                        "steps/nothing-left-behind.sql",
                        Map.of(
                                "retired", retired,
                                "helper", Sql.literal(DurableId.HELPER),
                                "schemas", Sql.literal(Sql.array(job.scope().boundSchemas()))))));
    }
}
