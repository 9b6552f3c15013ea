package io.keyswap.survey;

import io.keyswap.carrier.Views;
import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.RoutineDefinition;
import io.keyswap.catalog.trial.DefinitionTrial;
import io.keyswap.catalog.trial.DefinitionTrial.Named;
import io.keyswap.catalog.trial.DefinitionTrial.Placed;
import io.keyswap.catalog.trial.DefinitionTrial.Printed;
import io.keyswap.catalog.trial.DefinitionTrial.Shape;
import io.keyswap.catalog.trial.Retype;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.db.Tokens;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.routine.DefinitionFile;
import io.keyswap.routine.WrittenDefinition;
import io.keyswap.routine.WrittenDefinition.Kind;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.scope.Twin;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the object that each of the user's definitions replaces, and tries it. What cannot be installed is refused. */
final class GivenDefinitions {
    private static final String LEAVE_OUT = "Correct its name, or leave it out.";

    private final Session session;
    private final Job job;
    private final Views views;
    private final List<String> path;
    private final Findings findings = new Findings(Set.of());
    private final Map<String, WrittenDefinition> byKey = new LinkedHashMap<>();
    private final List<Placed> placed = new ArrayList<>();
    private final List<Named> named = new ArrayList<>();

    private GivenDefinitions(Session session, Job job) {
        this.session = session;
        this.job = job;
        views = new Views(job);
        List<String> own = job.scope().origin().searchPath();
        // A tenant's schema is on no search path.
        path = own.contains(job.keyTable().schema())
                ? own
                : Stream.concat(Stream.of(job.keyTable().schema()), own.stream())
                        .toList();
    }

    /** After cutover the views, policies and defaults are in place, and only routines need finding. */
    static Redefinitions of(Session session, Job job) {
        if (job.live() == Side.NEW) {
            Findings findings = new Findings(Set.of());
            return new Redefinitions(
                    Map.of(),
                    Set.of(),
                    new RoutineReplacements(session, job, findings).forRollback(),
                    findings.list(),
                    Map.of());
        }
        List<WrittenDefinition> all =
                job.spec().definitions().map(DefinitionFile::parse).orElse(List.of());
        return all.isEmpty() ? Redefinitions.NONE : new GivenDefinitions(session, job).read(all);
    }

    private Redefinitions read(List<WrittenDefinition> all) {
        RoutineReplacements routines = new RoutineReplacements(session, job, findings);
        for (WrittenDefinition written : all) {
            if (written.isRoutine()) {
                name(written, routines.named(written.name(), schemasOf(written)));
            } else {
                place(written);
            }
        }
        Map<Relation, String> queries = new LinkedHashMap<>();
        views.all().forEach(view -> queries.put(view, views.text(view, Side.NEW)));
        DefinitionTrial.Result result = new DefinitionTrial(session, path, routines::holdsOldKey)
                .run(shapes(all, queries.values()), queries, placed, named);
        result.errors()
                .forEach((written, error) ->
                        refuse(written, "does not work with the new type: " + error, "Correct it."));
        Map<WrittenDefinition, String> accepted = new HashMap<>();
        placed.forEach(one -> Optional.ofNullable(result.printed().get(one.written()))
                .filter(printed -> keepsItsPlace(one, printed))
                .ifPresent(printed -> accepted.put(one.written(), printed.text())));
        Map<String, String> texts = new HashMap<>();
        Set<String> rejected = new HashSet<>();
        byKey.forEach((key, written) -> Optional.ofNullable(accepted.get(written))
                .ifPresentOrElse(text -> texts.put(key, text), () -> rejected.add(key)));
        return new Redefinitions(
                texts,
                rejected,
                routines.forCutover(result.routines().values(), byKey.keySet()),
                findings.list(),
                Map.of());
    }

    private void name(WrittenDefinition written, List<RoutineDefinition> namesakes) {
        if (namesakes.isEmpty()) {
            refuse(
                    written,
                    "replaces nothing, since there is none of that name",
                    "Correct its name. If it is new, create it before the migration.");
        } else {
            named.add(new Named(written, namesakes));
        }
    }

    private void place(WrittenDefinition written) {
        Optional<Long> oid = session.value(
                        "SELECT c.oid FROM unnest(?::name[]) WITH ORDINALITY AS path (name, position) JOIN pg_namespace n ON nspname = name"
                                + " JOIN pg_class c ON relnamespace = n.oid AND relname = ?::name ORDER BY position",
                        Sql.array(schemasOf(written)),
                        written.name())
                .map(Long::valueOf);
        Optional<Relation> relation = oid.map(job.catalog().relations()::get);
        List<String> keys = relation.map(found -> keys(written, found)).orElse(List.of());
        if (oid.isEmpty()) {
            refuse(written, "replaces nothing, since there is no table or view of that name", LEAVE_OUT);
        } else if (keys.isEmpty()) {
            refuse(written, "replaces nothing that depends on the key", LEAVE_OUT);
        } else if (placed.stream()
                .anyMatch(other -> other.relation().equals(relation.orElseThrow())
                        && other.written().kind() == written.kind()
                        && other.written().member().equals(written.member()))) {
            refuse(written, "is the second for that object", "Keep one of the two.");
        } else if (written.kind() == Kind.DEFAULT
                && getsValuesOtherwise(job.twin(oid.get(), written.member()).orElseThrow())) {
            refuse(
                    written,
                    "is for a column that gets its values from an identity, a generation expression, --generate or --default",
                    "Leave it out.");
        } else {
            keys.forEach(key -> byKey.put(key, written));
            placed.add(new Placed(written, relation.orElseThrow()));
        }
    }

    /** A default goes to the table's children too, as it does in ALTER TABLE. */
    private List<String> keys(WrittenDefinition written, Relation relation) {
        return switch (written.kind()) {
            case POLICY ->
                policy(written, relation)
                        .filter(policy -> job.affects("pg_policy", policy.oid()))
                        .map(Redefinitions::key)
                        .stream()
                        .toList();
            case DEFAULT ->
                job.twin(relation.oid(), written.member()).isEmpty()
                        ? List.of()
                        : (written.only() ? List.of(relation) : job.catalog().family(relation))
                                .stream()
                                        .flatMap(table -> job.twin(table.oid(), written.member()).stream())
                                        .map(Redefinitions::key)
                                        .toList();
            default ->
                views.all().contains(relation) && !relation.isMaterialized()
                        ? List.of(Redefinitions.key(relation))
                        : List.of();
        };
    }

    private boolean getsValuesOtherwise(Twin twin) {
        return job.columnOf(twin).isIdentity()
                || job.columnOf(twin).generated()
                || (job.isKey(twin)
                        && (job.spec().generate().isPresent()
                                || job.spec().defaultExpression().isPresent()));
    }

    /** A rollback finds and orders these objects by what they depend on, so that has to stay the same. */
    private boolean keepsItsPlace(Placed one, Printed printed) {
        WrittenDefinition written = one.written();
        if (written.kind() == Kind.DEFAULT) {
            return true;
        }
        String original = policy(written, one.relation())
                .map(Attachment::definition)
                .orElse(String.valueOf(one.relation().definition()));
        if (!printed.usesKey()) {
            refuse(
                    written,
                    "no longer depends on the key",
                    "Then it works with both types: install it now, and leave it out.");
        } else if (!viewsIn(original).equals(viewsIn(printed.text()))) {
            refuse(
                    written,
                    "does not read the same views above the key as the original",
                    "Make that change before or after the migration.");
        } else if (written.kind() == Kind.VIEW
                && !names(one.relation().columns()).equals(names(printed.columns()))) {
            refuse(
                    written,
                    "has the columns " + names(printed.columns()),
                    "Give it those of the original, in their order: "
                            + names(one.relation().columns()) + ".");
        } else if (written.kind() == Kind.POLICY
                && !sorted(audience(original)).equals(sorted(audience(printed.text())))) {
            refuse(
                    written,
                    "applies to other roles or commands than the original, or combines otherwise",
                    "Start it with: " + audience(original));
        } else {
            return true;
        }
        return false;
    }

    /** The tables that the definitions and views may read, without keyswap's columns. */
    private Map<Relation, Shape> shapes(List<WrittenDefinition> all, Collection<String> queries) {
        Map<Relation, Shape> shapes = new LinkedHashMap<>();
        Stream.concat(
                        job.tables().stream()
                                .filter(table -> all.stream().anyMatch(written -> written.mentions(table.name()))
                                        || queries.stream().anyMatch(query -> query.contains(table.sql()))),
                        placed.stream().map(Placed::relation).filter(relation -> !relation.isView()))
                .forEach(table -> shapes.computeIfAbsent(table, this::shape));
        return shapes;
    }

    private Shape shape(Relation table) {
        Map<String, String> types = new LinkedHashMap<>();
        table.columns().forEach(column -> types.put(column.name(), column.declaration()));
        types.remove(Twin.ROW_MARK);
        List<Retype> retypes = job.retypes(table, Side.NEW);
        retypes.forEach(retype -> types.remove(retype.shadowName()));
        retypes.forEach(retype -> types.put(retype.name(), retype.type()));
        return new Shape(
                types.entrySet().stream()
                        .map(column -> Sql.name(column.getKey()) + " " + column.getValue())
                        .toList(),
                retypes.stream().map(Retype::name).toList());
    }

    private Optional<Attachment> policy(WrittenDefinition written, Relation table) {
        return job.catalog().attachmentsOn(table).stream()
                .filter(one ->
                        one.kind() == Attachment.Kind.POLICY && one.name().equals(written.member()))
                .findFirst();
    }

    private List<Relation> viewsIn(String printed) {
        return views.all().stream()
                .filter(view -> Tokens.of(printed).names(view.sql()))
                .toList();
    }

    private List<String> schemasOf(WrittenDefinition written) {
        return written.schema().isEmpty() ? path : List.of(written.schema());
    }

    private void refuse(WrittenDefinition written, String fault, String advice) {
        findings.refuse(
                Code.DEFINITION,
                written.describe(),
                "Line " + written.line() + " of the definitions, for " + written.describe() + ", " + fault + ".",
                advice);
    }

    /** A printed policy up to its expressions. */
    private static String audience(String policy) {
        Tokens tokens = Tokens.of(policy);
        return tokens.text(
                        0,
                        Stream.of("USING", "WITH")
                                .mapToInt(tokens::find)
                                .filter(at -> at >= 0)
                                .min()
                                .orElse(tokens.list().size()))
                .strip();
    }

    private static List<String> sorted(String text) {
        return Tokens.of(text).list().stream().sorted().toList();
    }

    private static String names(List<Column> columns) {
        return columns.stream().map(Column::name).collect(Collectors.joining(", "));
    }
}
