package io.keyswap.carrier;

import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Routine;
import io.keyswap.catalog.RoutineReader.RowUser;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.model.Finding;
import io.keyswap.routine.Definition;
import io.keyswap.routine.Disturbance;
import io.keyswap.routine.Inspector;
import io.keyswap.routine.Table;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.scope.Twin;
import io.keyswap.step.DurableId;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Findings for the statements that an added column or the key's new type disturbs. */
public final class StatementRules {
    /** One finding. */
    private record Subject(String object, Disturbance.Kind kind, boolean stops) {}

    private final Job job;
    private final Views views;
    private final Map<Long, Table> tables = new LinkedHashMap<>();
    private final Map<Subject, List<Disturbance>> found = new LinkedHashMap<>();

    public StatementRules(Job job, Views views) {
        this.job = job;
        this.views = views;
        job.tables().forEach(table -> tables.put(table.oid(), table(table)));
        views.all().forEach(view -> tables.put(view.oid(), view(view)));
    }

    /** Reads routines, views, rules, policies and the conditions of triggers. */
    void inspectCatalog(Findings findings) {
        Inspector inspector = inspector(List.of());
        for (Routine routine : makersFirst(job.catalog().routines(), Routine::source)) {
            List<Routine.Trigger> triggers = routine.triggers().stream()
                    .filter(trigger -> tables.containsKey(trigger.table()))
                    .toList();
            List<Disturbance> own = new ArrayList<>();
            for (Routine.Trigger trigger : triggers) {
                Inspector.Firing firing =
                        new Inspector.Firing(tableOf(trigger.table()), trigger.transitionTables(), trigger.arguments());
                inspector
                        .routine(routine.definition(), firing)
                        .forEach(one -> add(
                                "",
                                one,
                                trigger.enabled(),
                                !job.replays().definitions().replaces(routine.signature())));
            }
            if (triggers.isEmpty()) {
                own.addAll(inspector.routine(routine.definition(), null));
            }
            own.forEach(one -> add("", one, true, false));
            if (!routine.owned()
                    && routine.definition().isPlpgsql()
                    && !job.twins().isEmpty()) {
                warnOfOpenSessions(routine, own, findings);
            }
        }
        for (RowUser user : job.catalog().routineSearch().rowUsers()) {
            Table table = tables.get(user.relation());
            inspector
                    .stored(user.statement(), table == null ? null : new Inspector.Firing(table, List.of(), List.of()))
                    .stream()
                    // The trial of its definition finds a call that fails, and knows of one that --definitions
                    // replaces.
                    .filter(one -> one.kind() != Disturbance.Kind.NARROW_ARGUMENT
                            || !one.routine().isEmpty())
                    .forEach(one -> add(user.object(), one, user.enabled(), false));
        }
        views.all().forEach(view -> inspector
                .statements(job.replays()
                        .definitions()
                        .text(Side.NEW, Redefinitions.key(view))
                        .orElse(String.valueOf(view.definition())))
                .forEach(one -> add("view " + view.sql(), one, true, false)));
        report(findings);
    }

    /** Reads what pg_stat_statements has seen. */
    public void inspectRecent(List<String> statements, List<Definition> builtIn, Findings findings) {
        Inspector inspector = inspector(builtIn);
        makersFirst(statements, text -> text).stream()
                .filter(text -> !DurableId.isHelper(text) && !text.contains("keyswap"))
                .flatMap(text -> inspector.statements(text).stream())
                .forEach(one -> add(
                        "pg_stat_statements",
                        new Disturbance(one.kind(), "", one.detail(), one.statement()),
                        true,
                        false));
        report(findings);
    }

    /** A routine is read by itself and again for each trigger that calls it. Only the graver finding counts. */
    private void report(Findings findings) {
        found.forEach((subject, all) -> {
            List<Disturbance> graver =
                    found.getOrDefault(new Subject(subject.object(), subject.kind(), true), List.of());
            if (subject.stops() || !graver.containsAll(all)) {
                findings.add(finding(subject, all));
            }
        });
    }

    private Inspector inspector(List<Definition> more) {
        Set<String> dropped = job.replays().definitions().routines().stream()
                .filter(routine -> !routine.inPlace())
                .map(routine -> routine.old().signature())
                .collect(Collectors.toSet());
        return new Inspector(
                List.copyOf(tables.values()),
                job.catalog().routineSearch().environment().without(dropped).with(more));
    }

    /** One text may fill a temporary table that another one makes. */
    private static <T> List<T> makersFirst(List<T> all, Function<T, String> text) {
        Map<Boolean, List<T>> makes = all.stream()
                .collect(Collectors.partitioningBy(
                        one -> text.apply(one).toLowerCase(Locale.ROOT).contains("temp")));
        return Stream.of(true, false)
                .flatMap(first -> makes.getOrDefault(first, List.of()).stream())
                .toList();
    }

    /** @param runs false in a trigger or rule that is disabled */
    private void add(String place, Disturbance one, boolean runs, boolean inTrigger) {
        if (one.kind() == Disturbance.Kind.NARROW_ARGUMENT
                && job.replays().definitions().replaces(one.routine())) {
            return;
        }
        boolean stops =
                switch (one.kind()) {
                    case BY_POSITION, EMPTY_COLUMN, NATURAL_JOIN -> runs;
                    case NARROW_ARGUMENT -> runs && inTrigger;
                    default -> false;
                };
        if (job.replacesTables()
                ? one.kind() == Disturbance.Kind.NARROW_ARGUMENT
                : one.kind() != Disturbance.Kind.COMPILED_TYPE) {
            String object = one.routine().isEmpty() ? place : "function " + one.routine();
            found.computeIfAbsent(new Subject(object, one.kind(), stops), unused -> new ArrayList<>())
                    .add(one);
        }
    }

    /** A trigger is made again instead, which has the same effect. */
    private static void warnOfOpenSessions(Routine routine, List<Disturbance> own, Findings findings) {
        List<String> variables = own.stream()
                .filter(one -> one.kind() == Disturbance.Kind.COMPILED_TYPE
                        && one.routine().equals(routine.signature()))
                .map(Disturbance::statement)
                .toList();
        if (!variables.isEmpty()) {
            findings.warn(
                    Code.OPEN_SESSIONS,
                    "function " + routine.signature(),
                    "Function " + routine.signature() + " may hold a row or key that changes, and belongs to "
                            + routine.owner()
                            + ", so keyswap cannot make it compile again. After a cutover or rollback it can fail in each session that has called it before.",
                    "Connect as a member of that role. Or, right after each cutover and rollback, reconnect those sessions or have the owner run: "
                            + Routines.touch(routine),
                    variables);
        }
    }

    private static Finding finding(Subject subject, List<Disturbance> all) {
        record Wording(Code code, String message, String advice) {}
        Wording wording =
                switch (subject.kind()) {
                    case BY_POSITION ->
                        new Wording(
                                Code.WHOLE_ROW,
                                "copies whole rows of %s by position, or counts on the number or order of its columns. The migration adds a column and moves the key, so this fails or puts values in the wrong columns.",
                                "Name the columns on both sides, or take the row whole into a record variable.");
                    case PERHAPS_BY_POSITION, COMPILED_TYPE ->
                        new Wording(
                                Code.WHOLE_ROW,
                                "passes on whole rows of %s, which gains a column. That fails unless their target has the same columns in the same order.",
                                "Check where the rows go, or name the columns.");
                    case EMPTY_COLUMN ->
                        new Wording(
                                Code.WHOLE_ROW,
                                "tests or compares whole rows of %s, as IS NOT NULL and DISTINCT * do. The migration adds a column that is null at first, so the answer changes with no error.",
                                "Name the columns. To see whether a row was found, test its key, or write NOT (row IS NULL).");
                    case NATURAL_JOIN ->
                        new Wording(
                                Code.NATURAL_JOIN,
                                "has a NATURAL JOIN with %s. It would also join on the added columns, which are null at first, and so lose rows.",
                                "Write JOIN ... USING with the columns that it should join on.");
                    case NARROW_ARGUMENT ->
                        new Wording(
                                Code.NARROW_ARGUMENT,
                                "passes %s. That call fails after cutover.",
                                "Give the called function a parameter that takes both types, or cast the argument."
                                        + " To change either function in the swap itself, give it with --definitions.");
                    case SERIALIZED_ROW ->
                        new Wording(
                                Code.SERIALIZED_ROW,
                                "turns whole rows of %s into JSON, text or the like, which will show the added column too.",
                                "Check that whatever reads the result accepts one more field, or name the columns.");
                    case NO_COLUMN_LIST ->
                        new Wording(
                                Code.COLUMN_ORDER,
                                "has INSERT or COPY without a column list on %s. The table gains a column, and the key moves to the end.",
                                "Name the columns before finalize, or keep their order with --old-schema and --new-schema.");
                    case SELECT_STAR ->
                        new Wording(
                                Code.SELECT_STAR,
                                "has SELECT * on %s, which gains a column, and whose key moves to the end.",
                                "Name the columns, or see docs/clients.md for the settings that help.");
                };
        String details = all.stream()
                .map(Disturbance::detail)
                .distinct()
                .limit(Findings.MAX_EXAMPLES)
                .collect(Collectors.joining(" and "));
        return new Finding(
                subject.stops() ? Finding.Severity.HAZARD : Finding.Severity.WARNING,
                wording.code().word(),
                subject.object(),
                Findings.capitalized(subject.object()) + " " + wording.message().formatted(details),
                wording.advice()
                        + (subject.stops()
                                ? " If it is safe as it is, or no longer runs, give --allow "
                                        + wording.code().word() + " to plan and run."
                                : ""),
                all.stream()
                        .map(Disturbance::statement)
                        .distinct()
                        .limit(Findings.MAX_EXAMPLES)
                        .map(Findings::shortened)
                        .toList());
    }

    private Table tableOf(long oid) {
        return Objects.requireNonNull(tables.get(oid));
    }

    /** The table once prepare has run, whether or not it has. */
    private Table table(Relation table) {
        Map<Integer, Table.Column> columns = new TreeMap<>();
        table.columns().forEach(column -> columns.put(column.number(), new Table.Column(column.name(), false, null)));
        for (Twin twin : job.twinsOn(table)) {
            String shadow = twin.fresh().shadowName();
            Table.Change change = change(
                    job.describe(twin),
                    shadow,
                    twin.old().baseType(),
                    twin.fresh().baseType());
            columns.put(job.columnOf(twin).number(), new Table.Column(twin.name(), false, change));
            columns.put(
                    table.findColumn(shadow)
                            .map(Column::number)
                            .orElse(twin.fresh().number()),
                    new Table.Column(shadow, true, null));
        }
        if (job.spec().addColumn().isPresent()) {
            Column id = job.subject();
            columns.put(id.number(), new Table.Column(id.name(), true, null));
        }
        return new Table(table.schema(), table.name(), table.sql(), List.copyOf(columns.values()), uniqueness(table));
    }

    private Table.Uniqueness uniqueness(Relation table) {
        List<Index> unique = job.catalog().indexesOn(table).stream()
                .filter(index -> index.unique() && !index.partial())
                .toList();
        if (unique.stream()
                .anyMatch(index -> index.isPrimaryKey() && index.deferral().isEmpty())) {
            return Table.Uniqueness.PRIMARY_KEY;
        }
        return unique.isEmpty() ? Table.Uniqueness.NONE : Table.Uniqueness.UNIQUE_INDEX;
    }

    private Table view(Relation view) {
        Map<String, String> types =
                views.columns(view, Side.NEW).stream().collect(Collectors.toMap(Column::name, Column::baseType));
        List<Table.Column> columns = new ArrayList<>();
        for (Column column : view.columns()) {
            String type = types.getOrDefault(column.name(), column.baseType());
            columns.add(new Table.Column(
                    column.name(),
                    false,
                    type.equals(column.baseType())
                            ? null
                            : change(view.describe(column.name()), "", column.baseType(), type)));
        }
        return new Table(view.schema(), view.name(), view.sql(), columns, Table.Uniqueness.NONE);
    }

    /** A parameter's type has no length or precision. */
    private static Table.Change change(String column, String shadow, String oldType, String newType) {
        return new Table.Change(
                column, shadow, oldType.replaceFirst("\\([\\d,]+\\)", ""), newType.replaceFirst("\\([\\d,]+\\)", ""));
    }
}
