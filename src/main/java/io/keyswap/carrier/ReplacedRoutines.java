package io.keyswap.carrier;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.RoutineDefinition.Form;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions.ReplacedRoutine;
import io.keyswap.step.Side;
import io.keyswap.step.Statements;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The functions and procedures for which the user gives a new definition. */
public record ReplacedRoutines(Job job) implements Carrier {
    private static final String DEFINITION = "routine\n";
    private static final String SIGNATURE = "signature\n";

    /** The routines that cutover replaced, by the signatures that they have since. */
    public static Map<String, Form> originals(Map<String, String> remembered) {
        Map<String, Form> originals = new TreeMap<>();
        remembered.forEach((key, definition) -> {
            if (key.startsWith(DEFINITION)) {
                String signature = key.substring(DEFINITION.length());
                originals.put(
                        signature, new Form(remembered.getOrDefault(SIGNATURE + signature, signature), definition));
            }
        });
        return originals;
    }

    /** Makes a routine with the owner, grants and comment of the given one. */
    public static List<String> create(Job job, RoutineDefinition like, Form form) {
        String object = "ROUTINE " + form.signature();
        List<String> statements =
                new ArrayList<>(List.of(define(form), "ALTER " + object + " OWNER TO " + like.owner()));
        List<String> grantees = job.catalog().server().defaultGrantees();
        if (like.hasOwnGrants() || !grantees.isEmpty()) {
            statements.add("REVOKE ALL ON " + object + " FROM "
                    + String.join(
                            ", ",
                            Stream.concat(Stream.of("PUBLIC", like.owner()), grantees.stream())
                                    .distinct()
                                    .toList()));
            like.grants().forEach(grant -> statements.add(Statements.grant(grant, "", object)));
        }
        statements.addAll(Statements.comment(object, like.comment()));
        return statements;
    }

    @Override
    public void inspect(Side to, Findings findings) {
        job.replays().definitions().refusals().forEach(findings::add);
    }

    @Override
    public void swap(Swap swap) {
        Set<ReplacedRoutine> ordered = new LinkedHashSet<>();
        all().forEach(routine -> visit(routine, swap.to(), new HashSet<>(), ordered));
        String dropped = ordered.stream()
                .filter(routine -> !routine.inPlace())
                .map(routine -> routine.form(swap.from()).signature())
                .collect(Collectors.joining(", "));
        if (!dropped.isEmpty()) {
            swap.add(Phase.DROP_ROUTINES, "DROP ROUTINE " + dropped);
        }
        for (ReplacedRoutine routine : ordered) {
            Form form = routine.form(swap.to());
            // A body that is a string finds its tables on the search path of its caller.
            swap.add(Phase.CREATE_ROUTINES, "SET LOCAL check_function_bodies = off");
            swap.add(
                    Phase.CREATE_ROUTINES,
                    routine.inPlace() ? List.of(define(form)) : create(job, routine.live(), form));
            swap.restoreOnRollback(
                    DEFINITION.strip(),
                    routine.old().definition(),
                    routine.fresh().signature());
            swap.restoreOnRollback(
                    SIGNATURE.strip(),
                    routine.old().signature(),
                    routine.fresh().signature());
        }
    }

    /** Each after those that PostgreSQL binds it to. */
    private void visit(ReplacedRoutine routine, Side to, Set<ReplacedRoutine> path, Set<ReplacedRoutine> ordered) {
        if (path.add(routine)) {
            Set<String> called = Tokens.of(routine.form(to).bound()).qualifiedCalls();
            all().stream()
                    .filter(other -> called.contains(other.form(to).name()))
                    .forEach(other -> visit(other, to, path, ordered));
            ordered.add(routine);
        }
    }

    private List<ReplacedRoutine> all() {
        return job.replays().definitions().routines();
    }

    /** The driver stops splitting statements at BEGIN ATOMIC. */
    public static String define(Form form) {
        return Statements.block("BEGIN EXECUTE " + Sql.literal(form.definition()) + "; END");
    }
}
