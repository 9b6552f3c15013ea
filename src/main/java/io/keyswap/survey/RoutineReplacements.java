package io.keyswap.survey;

import io.keyswap.carrier.ReplacedRoutines;
import io.keyswap.carrier.Views;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.RoutineDefinition.Form;
import io.keyswap.catalog.trial.DefinitionTrial;
import io.keyswap.conversion.ArrayConversion;
import io.keyswap.conversion.TextToUuid;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.scope.Redefinitions.ReplacedRoutine;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Pairs each routine with its definition for the other side, and refuses those that the swap could not exchange. */
record RoutineReplacements(Session session, Job job, Findings findings) {
    /** @param table with {@code column}, where the object is a default */
    private record User(long routine, String catalog, long oid, String description, long table, String column) {}

    /** Those in the first of some schemas that has the name. */
    List<RoutineDefinition> named(String name, List<String> schemas) {
        return read(session.column(
                "SELECT p.oid FROM unnest(?::name[]) WITH ORDINALITY AS path (name, position) JOIN pg_namespace n ON nspname = name"
                        + " JOIN pg_proc p ON pronamespace = n.oid AND proname = ?::name AND prokind <> 'a' ORDER BY position FETCH FIRST ROW WITH TIES",
                Sql.array(schemas),
                name));
    }

    /** A parameter's type has no length, and one for text takes a key of any type of text. */
    boolean holdsOldKey(String parameterType) {
        String type = ArrayConversion.elementOf(parameterType);
        return job.twins().stream()
                .map(Twin::old)
                .anyMatch(old -> Stream.of(old.type(), old.baseType()).anyMatch(own -> own.replaceFirst("\\(.*\\)", "")
                                .equals(type))
                        || (TextToUuid.isText(type) && TextToUuid.isText(old.baseType())));
    }

    /** @param given the keys of the other objects that have a new definition */
    List<ReplacedRoutine> forCutover(Collection<DefinitionTrial.Replacement> tried, Set<String> given) {
        return checked(
                tried.stream()
                        .map(one -> pair(one.original(), one.original().form(), one.fresh()))
                        .toList(),
                twin -> given.contains(Redefinitions.key(twin)));
    }

    /** One that was dropped since cutover stays dropped. */
    List<ReplacedRoutine> forRollback() {
        Map<String, Form> originals = ReplacedRoutines.originals(job.scope().originals());
        List<RoutineDefinition> live = originals.isEmpty()
                ? List.of()
                : read(session.column(
                        "SELECT to_regprocedure(signature)::oid FROM unnest(?::text[]) signature",
                        Sql.array(originals.keySet())));
        return checked(
                live.stream()
                        .map(one -> pair(one, Objects.requireNonNull(originals.get(one.signature())), one.form()))
                        .toList(),
                twin -> true);
    }

    private List<RoutineDefinition> read(List<String> oids) {
        return oids.isEmpty()
                ? List.of()
                : new CatalogReader(session).printed(RoutineDefinition.class, "routine-definitions", Sql.array(oids));
    }

    /** The row type of a table that is replaced is another type afterwards, under the same name. */
    private ReplacedRoutine pair(RoutineDefinition live, Form old, Form fresh) {
        boolean rowTypeChanges = job.replacesTables()
                && job.tables().stream()
                        .anyMatch(table -> Tokens.of(old.header()).names(table.sql()));
        return new ReplacedRoutine(live, old, fresh, old.header().equals(fresh.header()) && !rowTypeChanges);
    }

    /** @param hasDefault whether a column's default on the other side is known, so that none is derived from a call */
    private List<ReplacedRoutine> checked(List<ReplacedRoutine> all, Predicate<Twin> hasDefault) {
        if (all.isEmpty()) {
            return all;
        }
        List<Long> dropped = all.stream()
                .filter(routine -> !routine.inPlace())
                .map(routine -> routine.live().oid())
                .toList();
        List<User> users = new CatalogReader(session).printed(User.class, "routine-users", Sql.array(dropped));
        List<Relation> views = new Views(job).all();
        for (ReplacedRoutine routine : all) {
            RoutineDefinition live = routine.live();
            String name = "function " + live.signature();
            findings.requireOwner(name, live.owned(), live.owner());
            if (live.inExtension()) {
                refuse(name, "belongs to an extension", "Leave it out of the definitions.");
            }
            views.stream()
                    .filter(view -> Tokens.of(
                                    routine.old().bound() + routine.fresh().bound())
                            .names(view.sql()))
                    .forEach(view -> refuse(
                            name,
                            "is bound to view " + view.sql() + ", which the swap makes again",
                            "Write its body as a string, with AS $$ ... $$, and name the columns of its result."));
            users.stream()
                    .filter(user -> user.routine() == live.oid() && !isMadeAgain(user, dropped, hasDefault))
                    .forEach(
                            user -> refuse(
                                    name,
                                    "has to be dropped to change its signature, but " + user.description()
                                            + " depends on it",
                                    job.twin(user.table(), user.column()).isPresent()
                                            ? "Give that default in the definitions too."
                                            : job.live() == Side.NEW
                                                    ? "Drop that, and create it again after the rollback."
                                                    : "Create the new function beside the old one now, and call it from the other definitions."));
        }
        return all;
    }

    private boolean isMadeAgain(User user, List<Long> dropped, Predicate<Twin> hasDefault) {
        return switch (user.catalog()) {
            case "pg_policy", "pg_trigger", "pg_rewrite" -> job.affects(user.catalog(), user.oid());
            case "pg_proc" -> dropped.contains(user.oid());
            default -> job.twin(user.table(), user.column()).filter(hasDefault).isPresent();
        };
    }

    private void refuse(String name, String fault, String advice) {
        findings.refuse(
                Code.DEFINITION,
                name,
                Findings.capitalized(name) + " cannot be replaced in the swap: it " + fault + ".",
                advice);
    }
}
