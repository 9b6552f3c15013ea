package io.keyswap.carrier;

import io.keyswap.carrier.Swap.Phase;
import io.keyswap.catalog.Attachment;
import io.keyswap.catalog.Column;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Publication;
import io.keyswap.catalog.Relation;
import io.keyswap.catalog.Statistics;
import io.keyswap.catalog.trial.Replay;
import io.keyswap.catalog.trial.TableTrial;
import io.keyswap.db.PinnedSettings;
import io.keyswap.db.Sql;
import io.keyswap.finding.Code;
import io.keyswap.finding.Findings;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Side;
import io.keyswap.step.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Materialized views. One cannot be filled before the swap, and must not be filled under its lock. So the swap puts
 * a stand-in in its place, with its present rows converted, and the real one is built and exchanged afterwards.
 */
public final class MaterializedViews implements Carrier {
    private final Job job;
    private final KeyConverter keys;
    private final Views views;
    private final Attachments attachments;
    private final ViewWrappers schemas;

    public MaterializedViews(Job job, KeyConverter keys, Views views, Attachments attachments, ViewWrappers schemas) {
        this.job = job;
        this.keys = keys;
        this.views = views;
        this.attachments = attachments;
        this.schemas = schemas;
    }

    List<Relation> all() {
        return views.all().stream().filter(Relation::isMaterialized).toList();
    }

    @Override
    public List<TableTrial.Probe> probes(Relation relation, Side to) {
        return relation.isMaterialized()
                ? job.catalog().indexesOn(relation).stream()
                        .map(index -> probe(index, to))
                        .toList()
                : List.of();
    }

    @Override
    public void inspect(Side to, Findings findings) {
        for (Relation view : all()) {
            findings.requireTablespace(
                    "materialized view " + view.sql(),
                    view.tablespace(),
                    job.catalog().server());
            for (Index index : job.catalog().indexesOn(view)) {
                findings.requireTablespace(
                        "index " + index.name() + " on " + view.sql(),
                        index.tablespace(),
                        job.catalog().server());
                Optional.ofNullable(replay(index, to).error())
                        .ifPresent(
                                error -> findings.refuseReplay("index " + index.name() + " on " + view.sql(), error));
            }
            if (view.populated()) {
                findings.warn(
                        Code.MATERIALIZED_VIEW,
                        view.sql(),
                        "Materialized view " + view.sql()
                                + " is refreshed after each swap. Until then it shows its earlier rows.",
                        "Allow for the time that a refresh takes, and for two more copies of it on disk.");
            }
        }
    }

    @Override
    public List<Step> justBefore(Side to) {
        List<Step> steps = new ArrayList<>();
        for (Relation view : all().stream().filter(Relation::populated).toList()) {
            List<Column> after = views.columns(view, to);
            List<Column> before = views.columns(view, to.other());
            String converted = IntStream.range(0, after.size())
                    .mapToObj(position -> {
                        String name = Sql.name(after.get(position).name());
                        return keys.convert(job, "source." + name, before.get(position), after.get(position), to)
                                + " AS " + name;
                    })
                    .collect(Collectors.joining(", "));
            List<String> statements = new ArrayList<>(List.of(
                    "DROP MATERIALIZED VIEW IF EXISTS " + view.sibling(helperName(view, "stand-in", to)),
                    "DROP TABLE IF EXISTS " + stash(view, to),
                    "CREATE " + stashKind() + " " + stash(view, to) + " AS SELECT " + converted + " FROM " + view.sql()
                            + " source",
                    "GRANT SELECT ON " + stash(view, to) + " TO " + view.owner()));
            statements.addAll(build(view, "stand-in", "SELECT * FROM " + stash(view, to), to));
            statements.add(job.helpers().restrict());
            steps.add(Ddl.transaction(
                    "Convert the rows of " + view.sql() + ", to be shown until it is refreshed",
                    job.idOf(view),
                    List.of(Lock.on(view, Lock.Mode.ACCESS_SHARE)),
                    statements));
        }
        return steps;
    }

    /** Makes every view again, since plain and materialized ones may read each other. */
    @Override
    public void swap(Swap swap) {
        Side to = swap.to();
        for (Relation view : views.all()) {
            if (!job.fills(view)) {
                swap.add(Phase.CREATE_VIEWS, create(view, to));
                continue;
            }
            swap.add(Phase.CREATE_VIEWS, takeName(view, "stand-in", to));
            swap.finishAfterwards(Ddl.transaction(
                    "Refresh " + view.sql(),
                    job.idOf(view),
                    List.of(new Lock(view.sql(), Lock.Target.IMPLICIT, Lock.Mode.ACCESS_SHARE)),
                    build(view, "real", views.text(view, to), to)));
            swap.finishAfterwards(exchange(view, to));
        }
        all().forEach(view -> job.catalog()
                .indexesOn(view)
                .forEach(index -> swap.remember(
                        "index on view", index.definition(), replay(index, to).spelling())));
    }

    private Ddl exchange(Relation view, Side to) {
        List<Relation> replaced = new ArrayList<>(List.of(view));
        for (Relation above : views.all()) {
            boolean standsIn = above.isMaterialized() && above.populated();
            if (!standsIn && replaced.stream().anyMatch(below -> above.reads().contains(below.oid()))) {
                replaced.add(above);
            }
        }
        List<Attachment> attached = attachments.carried().stream()
                .filter(attachment -> replaced.stream()
                        .anyMatch(other -> attachment.definition().contains(other.sql())))
                .toList();
        List<String> statements = new ArrayList<>(List.of(job.definitionPath()));
        statements.addAll(schemas.detach(replaced));
        attached.forEach(attachment -> statements.add(attachments.drop(attachment)));
        statements.addAll(Views.drop(replaced));
        statements.addAll(takeName(view, "real", to));
        replaced.stream().skip(1).forEach(above -> statements.addAll(create(above, to)));
        attached.forEach(
                attachment -> statements.addAll(attachments.create(attachment, attachments.text(attachment, to))));
        statements.addAll(schemas.attach(replaced, to));
        statements.add("DROP TABLE " + stash(view, to));
        List<Relation> locked = new ArrayList<>(replaced);
        attached.forEach(attachment -> locked.add(job.catalog().relation(attachment.relation())));
        List<Lock> locks = new ArrayList<>(schemas.locks(replaced));
        locks.addAll(Lock.exclusive(locked));
        return Ddl.transaction("Put the refreshed " + view.sql() + " in place", job.idOf(view), locks, statements);
    }

    /** A plain view, or a materialized one that holds no rows. */
    private List<String> create(Relation view, Side to) {
        if (!view.isMaterialized()) {
            return views.create(view, view.sql(), views.text(view, to));
        }
        List<String> statements =
                new ArrayList<>(views.create(view, view.sibling(helperName(view, "real", to)), views.text(view, to)));
        statements.addAll(indexes(view, "real", to));
        statements.addAll(takeName(view, "real", to));
        return statements;
    }

    private List<String> build(Relation view, String role, String text, Side to) {
        String name = view.sibling(helperName(view, role, to));
        List<String> statements = new ArrayList<>(List.of(job.definitionPath()));
        statements.addAll(views.create(view, name, text));
        // The view's owner is meant to see only the rows that policies allow.
        statements.addAll(List.of(
                "SET LOCAL row_security = on",
                "SET LOCAL search_path = " + job.catalog().server().workingPath()));
        statements.addAll(PinnedSettings.lifted("REFRESH MATERIALIZED VIEW " + name));
        statements.addAll(indexes(view, role, to));
        statements.add("ANALYZE " + name);
        return statements;
    }

    private List<String> indexes(Relation view, String role, Side to) {
        return job.catalog().indexesOn(view).stream()
                .map(index -> IndexSql.create(
                        index,
                        Sql.name(helperName(view, role + " " + index.name(), to)) + " ON "
                                + view.sibling(helperName(view, role, to)),
                        probe(index, to).text()))
                .toList();
    }

    private List<String> takeName(Relation view, String role, Side to) {
        List<String> statements = new ArrayList<>();
        statements.add("ALTER MATERIALIZED VIEW " + view.sibling(helperName(view, role, to)) + " RENAME TO "
                + Sql.name(view.name()));
        for (Index index : job.catalog().indexesOn(view)) {
            statements.add(IndexSql.rename(view, helperName(view, role + " " + index.name(), to), index.name()));
            statements.addAll(IndexSql.settings(index, view, Optional.empty()));
        }
        for (Statistics statistics : job.catalog().statistics()) {
            if (statistics.table() == view.oid()) {
                statements.addAll(StatisticsSql.create(statistics, statistics.name(), statistics.definition(), view));
                statements.addAll(StatisticsSql.comment(statistics));
            }
        }
        return statements;
    }

    private TableTrial.Probe probe(Index index, Side to) {
        return IndexSql.probe(index, job.textFor(to, "index on view", index.definition()));
    }

    private Replay replay(Index index, Side to) {
        return job.replays().probe(index.table(), to, probe(index, to));
    }

    private String helperName(Relation view, String role, Side to) {
        return job.idOf(job.keyTable()).helper(view.sql() + " " + role, to);
    }

    /** A publication of all tables leaves out unlogged ones, and its subscribers would stop at one they lack. */
    private String stashKind() {
        return job.catalog().publications().stream().anyMatch(Publication::allTables) ? "UNLOGGED TABLE" : "TABLE";
    }

    private String stash(Relation view, Side to) {
        return job.routine("stash_" + helperName(view, "stash", to));
    }
}
