package io.keyswap.strategy.copy;

import static io.keyswap.step.Statements.alter;

import io.keyswap.carrier.IndexSql;
import io.keyswap.catalog.Check;
import io.keyswap.catalog.Index;
import io.keyswap.catalog.Relation;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.execute.Work;
import io.keyswap.scope.Job;
import io.keyswap.step.Ddl;
import io.keyswap.step.Lock;
import io.keyswap.step.Statements;
import io.keyswap.strategy.copy.sync.CopyGuard;
import io.keyswap.strategy.copy.sync.CopyHelpers;
import io.keyswap.strategy.copy.sync.TableCopy;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Takes over the copies of ledger format 2. Those had the user's names and grants and no guard, and shared one log, which held
 * keys as JSON and could misread them. So each is compared again before it is trusted. Every step can be repeated.
 */
record FormerCopies(Work work, CopySet copies) {
    /** One row for each table that has a copy, as long as the takeover is not done. */
    static String table(CopyHelpers helpers) {
        return helpers.name("copies");
    }

    static String log(CopyHelpers helpers) {
        return helpers.name("log");
    }

    static boolean exist(Session session, CopyHelpers helpers) {
        return session.holds(Statements.exists(table(helpers)));
    }

    /** Holds for a row {@code c} of that table whose copy format 2 relied on. */
    static String isCurrent(CopyHelpers helpers) {
        return "coalesce(c.seal = " + helpers.name("seal")
                + "(c.source, c.standby), false) AND NOT EXISTS (SELECT FROM " + log(helpers)
                + " l WHERE l.copy = c.copy AND l.key IS NULL)";
    }

    /** A copy that is not taken over is out of date, and is made again like any other. */
    void takeOver() {
        CopyHelpers helpers = copies.helpers();
        Job job = copies.job();
        work.runner().run(helpers.install(job));
        Session session = work.command().session();
        session.execute("""
                INSERT INTO %s SELECT source, source::text, copy, standby, NULL, '', '', '', locator, phase, false FROM %s
                ON CONFLICT DO NOTHING""".formatted(helpers.copies(), table(helpers)));
        // Format 2 made the table before the function that seals its rows.
        if (session.holds("EXISTS (SELECT FROM " + table(helpers) + ")")) {
            job.roots().stream().filter(root -> session.holds(isSound(root))).forEach(root -> work.runner()
                    .run(List.of(adopt(root))));
        }
        List<String> statements = new ArrayList<>();
        copies.all().forEach(copy -> statements.add(convertLog(copy)));
        statements.add("DROP TABLE " + table(helpers));
        work.runner().run(List.of(CopySet.onCopies("Take over the writes that an earlier release logged", statements)));
        work.runner().restrictHelpers();
    }

    private String isSound(Relation root) {
        return copies.job().catalog().family(root).stream()
                .map(table -> "EXISTS (SELECT FROM %s c WHERE source = %d::oid AND locator = %s AND %s)"
                        .formatted(
                                table(copies.helpers()),
                                table.oid(),
                                Sql.literal(copies.locator(table)),
                                isCurrent(copies.helpers())))
                .collect(Collectors.joining(" AND "));
    }

    private Ddl adopt(Relation root) {
        Job job = copies.job();
        CopyHelpers helpers = copies.helpers();
        List<Relation> family = job.catalog().family(root);
        List<String> statements = new ArrayList<>(List.of(Statements.require(isSound(root), "the table has changed")));
        family.forEach(table -> statements.addAll(hide(table)));
        statements.addAll(new CopyGuard(job, copies.to()).close(family));
        for (TableCopy copy : family.stream()
                .flatMap(table -> copies.of(table).stream())
                .distinct()
                .toList()) {
            statements.addAll(copies.trigger(copy).startLogging());
            statements.add(copies.update(
                    copy,
                    "log = " + Sql.literal(copy.log().name())
                            + ", phase = CASE phase WHEN 'COPYING' THEN phase ELSE 'LOGGING' END"));
        }
        for (Relation table : family) {
            String name = Sql.literal(copies.names().table(table, copies.to()));
            statements.add("UPDATE %s SET standby = %s, seal = %s, history = %s WHERE source = %d::oid"
                    .formatted(
                            helpers.copies(),
                            name,
                            helpers.seal("source", name),
                            helpers.history("source"),
                            table.oid()));
        }
        statements.add(helpers.schema().restrict());
        List<Lock> copyLocks = family.stream()
                .map(table -> new Lock(formerName(table), Lock.Target.TABLE, Lock.Mode.SHARE_UPDATE_EXCLUSIVE))
                .toList();
        return Ddl.transaction(
                "Take over the copy of " + root.sql() + " that an earlier release made",
                job.idOf(root),
                Stream.concat(copyLocks.stream(), Lock.on(family, Lock.Mode.SHARE_ROW_EXCLUSIVE).stream())
                        .toList(),
                statements);
    }

    /** An index that keeps its former name is dropped and built again. */
    private List<String> hide(Relation table) {
        HiddenNames names = copies.names();
        Relation copy = copies.state().table(formerName(table)).orElseThrow();
        Stream<Check> checks = copies.state().checksOn(copy).stream().filter(check -> !check.inherited());
        List<String> statements = new ArrayList<>(names.hideConstraints(table, copy.sql(), checks, copies.to()));
        CopyIndexes indexes = new CopyIndexes(names);
        for (Index live : names.own(table)) {
            if (copies.state().indexesOn(copy).stream().anyMatch(index -> indexes.isSurelyLike(index, live))) {
                statements.add(IndexSql.rename(copy, live.name(), names.index(live, copies.to())));
            }
        }
        statements.add(
                alter(copy) + "RENAME TO " + Sql.name(copies.job().idOf(table).helper(copies.to())));
        return statements;
    }

    /** Entries that cannot be read are left out. The comparison then finds their rows. */
    private String convertLog(TableCopy copy) {
        String former = log(copies.helpers());
        return Statements.block("""
                BEGIN
                  INSERT INTO %s SELECT DISTINCT entry.*, NULL::smallint, pg_current_xact_id(), NULL::bytea, false
                  FROM %s l, jsonb_to_record(l.key) AS entry (%s) WHERE l.copy = %s AND l.key IS NOT NULL;
                EXCEPTION WHEN data_exception OR undefined_table THEN NULL;
                END""".formatted(
                        copy.log().name(),
                        former,
                        copy.locator().formerFields(copies.to().other()),
                        copy.id()));
    }

    private String formerName(Relation table) {
        return Sql.name(copies.names().schema(table, copies.to()), table.name());
    }
}
