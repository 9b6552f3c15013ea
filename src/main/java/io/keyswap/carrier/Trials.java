package io.keyswap.carrier;

import io.keyswap.catalog.Relation;
import io.keyswap.catalog.trial.QueryTrial;
import io.keyswap.catalog.trial.Retype;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.scope.Job;
import io.keyswap.scope.Replays;
import io.keyswap.step.Side;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The definitions that have to be replayed on the server before a job can be planned. */
public final class Trials {
    /** One table's definitions, as it is while a side is live. */
    public record Question(
            Replays.Subject subject, Relation table, List<Retype> retypes, List<TableTrial.Probe> probes) {}

    private final Job job;
    private final List<Carrier> carriers;
    private final ImplicitCasts casts;

    public Trials(Job job, List<Carrier> carriers) {
        this.job = job;
        this.carriers = carriers;
        casts = new ImplicitCasts(job);
    }

    public Map<Relation, List<Retype>> retypes() {
        Map<Relation, List<Retype>> retypes = new LinkedHashMap<>();
        job.tables()
                .forEach(table ->
                        retypes.put(table, job.retypes(table, job.live().other())));
        return retypes;
    }

    public List<QueryTrial.Query> queries() {
        Map<String, QueryTrial.Query> queries = new LinkedHashMap<>();
        carriers.forEach(carrier ->
                carrier.queries(job.live().other()).forEach(query -> queries.putIfAbsent(query.key(), query)));
        return List.copyOf(queries.values());
    }

    /** A definition as PostgreSQL printed it, without the casts that it may have added itself. */
    public Optional<String> withoutCasts(String definition) {
        return casts.without(definition);
    }

    /** Needs the answers to {@link #queries}, which give materialized views their types. */
    public List<Question> questions(Side to) {
        List<Question> questions = new ArrayList<>();
        job.tables().forEach(table -> questions.add(question(table, to, job.retypes(table, to))));
        Views views = new Views(job);
        views.all().stream()
                .filter(Relation::isMaterialized)
                .forEach(view -> questions.add(question(view, to, views.retypes(view, to))));
        return questions;
    }

    private Question question(Relation table, Side to, List<Retype> retypes) {
        return new Question(
                new Replays.Subject(table.oid(), to),
                table,
                retypes,
                carriers.stream()
                        .flatMap(carrier -> carrier.probes(table, to).stream())
                        .toList());
    }
}
