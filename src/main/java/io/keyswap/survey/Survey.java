package io.keyswap.survey;

import io.keyswap.carrier.Carrier;
import io.keyswap.carrier.Trials;
import io.keyswap.catalog.Catalog;
import io.keyswap.catalog.CatalogReader;
import io.keyswap.catalog.ColumnName;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.Retype;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.command.Command;
import io.keyswap.db.Session;
import io.keyswap.model.KeyswapException;
import io.keyswap.scope.ChangingColumns;
import io.keyswap.scope.Job;
import io.keyswap.scope.Redefinitions;
import io.keyswap.scope.Replays;
import io.keyswap.scope.Scope;
import io.keyswap.scope.Twin;
import io.keyswap.scope.TwinNames;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the catalog around a scope and runs its trials, which gives all that planning needs. It changes nothing. */
public record Survey(Command command, Function<Job, List<Carrier>> carriers) {
    static final int MAX_TABLES = 2000;

    /** Every column that holds the key, and what depends on those that change. */
    public Job ofKey(Scope known, Depth depth) {
        CatalogReader reader = new CatalogReader(command.session());
        Reached reached = reach(known, depth);
        List<Twin> twins = reached.scope().twins();
        List<ColumnName> shadows = twins.stream()
                .flatMap(twin -> Stream.of(twin.half(known.live().other()).shadowName(), Twin.ROW_MARK)
                        .map(name -> new ColumnName(twin.table(), name)))
                .distinct()
                .filter(shadow -> Objects.requireNonNull(reached.tables().get(shadow.table()))
                        .findColumn(shadow.name())
                        .isPresent())
                .toList();
        Catalog catalog = reader.read(
                reader.server(),
                reached.scope().closure(),
                twins.stream().map(Twin::column).toList(),
                shadows,
                known.boundSchemas());
        return tried(new Job(reached.scope(), catalog, Replays.NONE), depth);
    }

    /** The same, and all that depends on the tables that have a column that changes. */
    public Job ofWholeTables(Scope known, Depth depth) {
        CatalogReader reader = new CatalogReader(command.session());
        Reached reached = reach(known, depth);
        List<Twin> twins = reached.scope().twins().stream()
                .map(twin -> twin.inPlace(
                        known.live(), reached.table(twin).column(twin.name()).number()))
                .toList();
        List<ColumnName> closure = reached.scope().closure();
        Catalog catalog = reader.readWhole(
                reader.server(),
                closure,
                twins.stream().map(reached::table).distinct().toList());
        return tried(new Job(known.with(closure, twins), catalog, Replays.NONE), depth);
    }

    private record Reached(Scope scope, Map<Long, Relation> tables) {
        Relation table(Twin twin) {
            return Objects.requireNonNull(tables.get(twin.table()));
        }
    }

    private Job tried(Job job, Depth depth) {
        return job.with(new EventTriggers(command).blaming(() -> trials(job, depth)));
    }

    private Reached reach(Scope known, Depth depth) {
        Session session = command.session();
        CatalogReader reader = new CatalogReader(session);
        List<ColumnName> seeds = new ArrayList<>(known.keys());
        seeds.addAll(known.references().keySet());
        known.twins().forEach(twin -> seeds.add(twin.column()));
        List<ColumnName> closure = reader.closure(seeds);
        List<Long> oids = closure.stream().map(ColumnName::table).distinct().toList();
        if (oids.size() > MAX_TABLES) {
            throw KeyswapException.refused(String.format(
                    Locale.ROOT,
                    "Refused: this key reaches %,d tables and partitions, and one transaction can safely lock at most %,d.\n"
                            + "Nothing was changed. Detach old partitions, or drop foreign keys that lead to archived tables.",
                    oids.size(),
                    MAX_TABLES));
        }
        Map<Long, Relation> tables = reader.relations(oids);
        Scope reached = known.with(closure, known.twins());
        Map<ColumnName, String> changing = known.live() == Side.OLD && depth != Depth.CLEANUP
                ? ChangingColumns.changing(reached, tables)
                : ChangingColumns.inheriting(reached, tables);
        Set<String> shadowNames = new TreeSet<>();
        changing.keySet().forEach(column -> shadowNames.addAll(List.of("old" + column.name(), "new" + column.name())));
        known.twins()
                .forEach(twin -> shadowNames.addAll(
                        List.of(twin.old().shadowName(), twin.fresh().shadowName())));
        List<Twin> twins = new TwinNames(
                        known.helpers(),
                        tables,
                        changing,
                        known.spec().adopt(),
                        idsOfOthers(known),
                        reader.routineWords(shadowNames).keySet())
                .assign(known.twins());
        return new Reached(known.with(closure, twins), tables);
    }

    /** The key's own table alone, and what depends on the column that the migration is about. */
    public Job ofTable(Scope known, Depth depth) {
        String column = known.column();
        CatalogReader reader = new CatalogReader(command.session());
        long table = known.key().table();
        List<ColumnName> closure = reader.closure(List.of(known.key()));
        Map<Long, Relation> tables = reader.relations(
                closure.stream().map(ColumnName::table).distinct().toList());
        List<ColumnName> family = closure.stream()
                .filter(one -> one.equals(known.key())
                        || Objects.requireNonNull(tables.get(one.table()))
                                .parents()
                                .contains(table))
                .toList();
        List<ColumnName> id = Objects.requireNonNull(tables.get(table)).findColumn(column).stream()
                .map(found -> new ColumnName(table, column))
                .toList();
        Catalog catalog = reader.read(reader.server(), family, List.of(), id, known.boundSchemas());
        return tried(new Job(known.with(family, List.of()), catalog, Replays.NONE), depth);
    }

    private Replays trials(Job job, Depth depth) {
        if (depth == Depth.CLEANUP) {
            return Replays.NONE;
        }
        Map<String, String> plainer = job.live() == Side.OLD ? plainer(job) : Map.of();
        Session session = command.session();
        Redefinitions given =
                GivenDefinitions.of(session, job.with(new Replays(plainer, Map.of(), Map.of(), Redefinitions.NONE)));
        List<String> signatures = given.signatures(job.live().other());
        Job redefined = job.with(new Replays(plainer, Map.of(), Map.of(), given));
        Trials first = trialsOf(redefined);
        Function<List<QueryTrial.Query>, Map<String, Replay>> tried = some ->
                QueryTrial.run(session, job.catalog().server().definitionPath(), signatures, first.retypes(), some);
        Map<String, Replay> queries = tried.apply(first.queries());
        Trials second = trialsOf(job.with(new Replays(plainer, queries, Map.of(), given)));
        Map<Replays.Subject, Map<TableTrial.Probe, Replay>> answers = new HashMap<>();
        for (Side side : Side.values()) {
            if (side != job.live() || (depth == Depth.BOTH_WAYS && side == Side.OLD)) {
                TableTrial trial = new TableTrial(session, side == job.live() ? List.of() : signatures);
                second.questions(side)
                        .forEach(question -> answers.put(
                                question.subject(),
                                trial.run(question.table(), question.retypes(), question.probes())));
            }
        }
        return new Replays(
                plainer,
                queries,
                answers,
                given.with(new Drafts(session, redefined).of(first.queries(), queries, tried)));
    }

    /** The definitions that print the same, for the old type, when their casts of the key are left out. */
    private Map<String, String> plainer(Job job) {
        Trials trials = trialsOf(job);
        Map<String, String> plainer = new HashMap<>();
        BiConsumer<String, Replay> keepIfSame = (printed, replay) -> trials.withoutCasts(printed)
                .filter(text -> replay.spelling().equals(printed))
                .ifPresent(text -> plainer.put(printed, text));
        List<QueryTrial.Query> queries = trials.queries();
        if (queries.stream().anyMatch(query -> trials.withoutCasts(query.text()).isPresent())) {
            Map<Relation, List<Retype>> unchanged =
                    job.tables().stream().collect(Collectors.toMap(table -> table, table -> List.of()));
            Map<String, Replay> replays = QueryTrial.run(
                    command.session(),
                    job.catalog().server().definitionPath(),
                    List.of(),
                    unchanged,
                    queries.stream()
                            .map(query -> query.saying(
                                    trials.withoutCasts(query.text()).orElse(query.text())))
                            .toList());
            queries.stream()
                    .filter(query -> replays.containsKey(query.key()))
                    .forEach(
                            query -> keepIfSame.accept(query.text(), Objects.requireNonNull(replays.get(query.key()))));
        }
        TableTrial trial = new TableTrial(command.session(), List.of());
        for (Trials.Question question : trials.questions(Side.OLD)) {
            for (TableTrial.Probe probe : question.probes()) {
                trials.withoutCasts(probe.text())
                        .map(text -> new TableTrial.Probe(probe.kind(), text, probe.column(), probe.printed()))
                        .ifPresent(bare -> trial.run(question.table(), question.retypes(), List.of(bare))
                                .values()
                                .forEach(replay -> keepIfSame.accept(probe.text(), replay)));
            }
        }
        return plainer;
    }

    private Set<String> idsOfOthers(Scope scope) {
        return command.migrations().stream()
                .filter(other ->
                        !other.state().isEnded() && other.table() != scope.key().table())
                .flatMap(other -> StoredScope.durableIds(command.ledger().members(other.id())).stream())
                .collect(Collectors.toSet());
    }

    private Trials trialsOf(Job job) {
        return new Trials(job, carriers.apply(job));
    }
}
