package io.keyswap.strategy.copy;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.ReplacedRoutines;
import io.keyswap.carrier.Swap;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Functions that are bound to a table that is replaced: by its row type, or by a BEGIN ATOMIC body. The swap makes them again. */
record CarriedRoutines(Job job, Views views, List<RoutineDefinition> all) implements Carrier {
    CarriedRoutines {
        all = all.stream()
                .filter(routine -> !job.replays().definitions().replaces(routine.signature()))
                .toList();
    }

    @Override
    public List<QueryTrial.Query> queries(Side to) {
        return all.stream()
                .filter(routine ->
                        routine.definition().matches("(?s).*\\n(BEGIN ATOMIC|RETURN )(?!.*\\$function\\$).*"))
                .map(routine -> {
                    // As a temporary one. Its body finds parameters by its name, which it then gives up to the next.
                    Tokens text = Tokens.of(routine.definition());
                    int open = text.list().indexOf("(");
                    String temporary = "pg_temp." + text.text(open - 1, open);
                    return new QueryTrial.Query(
                            key(routine),
                            job.tables().get(0),
                            Optional.empty(),
                            text.text(0, open - 3) + temporary + text.textFrom(open),
                            copy -> List.of("ALTER ROUTINE " + temporary + " RENAME TO keyswap_" + routine.oid()));
                })
                .toList();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (RoutineDefinition routine : all) {
            String name = "function " + routine.signature();
            findings.requireOwner(name, routine.owned(), routine.owner());
            job.replays().query(key(routine)).map(Replay::error).ifPresent(error -> {
                if (to == Side.NEW) {
                    job.replays().definitions().ask(key(routine), name, error, routine.definition(), findings);
                } else {
                    findings.refuseReplay(name, error);
                }
            });
            if (to == Side.NEW && !isReplacedInPlace(routine)) {
                findings.warn(
                        Code.ROW_TYPE,
                        name,
                        Findings.capitalized(name)
                                + " is bound to a table that is copied, so each swap drops it and makes it"
                                + " again. A call that waits for the swap can fail with \"cache lookup failed for function\".",
                        "Have its callers retry that error, or use --strategy columns.");
            }
            boolean tangled = needsViews(routine)
                    && (routine.usedByView() || views.all().stream().anyMatch(Relation::isMaterialized));
            if (routine.aggregate() || routine.inExtension() || tangled) {
                findings.refuse(
                        Code.COPY,
                        name,
                        Findings.capitalized(name)
                                + " is bound to a table that is copied, and cannot be made again: it "
                                + (tangled
                                        ? "stands between views."
                                        : routine.aggregate() ? "is an aggregate." : "belongs to an extension."),
                        "Drop it, and create it again afterwards.");
            }
        }
    }

    @Override
    public void swap(Swap swap) {
        Set<RoutineDefinition> ordered = new LinkedHashSet<>();
        all.forEach(routine -> visit(routine, new HashSet<>(), ordered));
        List<RoutineDefinition> reversed = new ArrayList<>(ordered);
        reversed.removeIf(this::isReplacedInPlace);
        Collections.reverse(reversed);
        reversed.forEach(routine -> swap.add(
                needsViews(routine) ? Swap.Phase.DROP_ATTACHMENTS : Swap.Phase.DROP_FOREIGN_KEYS,
                "DROP ROUTINE " + routine.signature()));
        if (!all.isEmpty()) {
            // A body that is text finds its tables on the search path of its caller.
            swap.add(Swap.Phase.SET_UP, "SET LOCAL check_function_bodies = off");
        }
        ordered.forEach(routine -> swap.add(
                needsViews(routine) ? Swap.Phase.CREATE_VIEWS : Swap.Phase.ADD_CONSTRAINTS,
                isReplacedInPlace(routine)
                        ? List.of(ReplacedRoutines.define(routine.form()))
                        : ReplacedRoutines.create(job, routine, routine.form())));
    }

    /** It then keeps its OID, which a call that waits for the swap has looked up already. */
    private boolean isReplacedInPlace(RoutineDefinition routine) {
        Set<RoutineDefinition> reached = new HashSet<>();
        visit(routine, new HashSet<>(), reached);
        return !needsViews(routine) && reached.stream().noneMatch(this::losesPartOfItself);
    }

    /** A row type in its signature cannot be replaced, and the sequence of an identity is dropped. */
    private boolean losesPartOfItself(RoutineDefinition routine) {
        if (routine.aggregate()) {
            return true;
        }
        Tokens header = Tokens.of(routine.form().header());
        return job.tables().stream().anyMatch(table -> header.names(table.sql()))
                || job.catalog().sequences().stream()
                        .anyMatch(sequence ->
                                sequence.identity() && routine.uses().contains(sequence.oid()));
    }

    private void visit(RoutineDefinition routine, Set<RoutineDefinition> path, Set<RoutineDefinition> ordered) {
        if (path.add(routine)) {
            called(routine).forEach(other -> visit(other, path, ordered));
            ordered.add(routine);
        }
    }

    private boolean needsViews(RoutineDefinition routine) {
        Set<RoutineDefinition> reached = new HashSet<>();
        visit(routine, new HashSet<>(), reached);
        return reached.stream().anyMatch(one -> views.all().stream()
                .anyMatch(view -> one.uses().contains(view.oid())));
    }

    private Stream<RoutineDefinition> called(RoutineDefinition routine) {
        return all.stream().filter(other -> routine.uses().contains(other.oid()));
    }

    private static String key(RoutineDefinition routine) {
        return "routine " + routine.oid();
    }
}
