package io.keyswap.ledger;

import static io.keyswap.ledger.Tables.CONTROLS;
import static io.keyswap.ledger.Tables.ID;
import static io.keyswap.ledger.Tables.MEMBERS;
import static io.keyswap.ledger.Tables.MIGRATION;
import static io.keyswap.ledger.Tables.MIGRATIONS;
import static io.keyswap.ledger.Tables.UPDATED_AT;
import static io.keyswap.ledger.Tables.asOid;
import static io.keyswap.ledger.Tables.json;
import static io.keyswap.ledger.Tables.jsonOf;
import static io.keyswap.ledger.Tables.number;
import static io.keyswap.ledger.Tables.oid;
import static io.keyswap.ledger.Tables.run;
import static io.keyswap.ledger.Tables.text;

import io.keyswap.db.Json;
import io.keyswap.db.Session;
import io.keyswap.db.Sql;
import io.keyswap.model.Spec;
import io.keyswap.model.State;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.JSONB;
import org.jooq.Record1;
import org.jooq.impl.DSL;

/** The migrations that one ledger holds, and their columns. */
public record Ledger(Session session, String schema) {
    private static final Field<String> STATE = text("state");
    private static final Field<JSONB> SPEC = json("spec");
    private static final Field<JSONB> ORIGIN = json("origin");
    private static final Field<JSONB> ORIGINALS = json("originals");

    private static final class Texts extends HashMap<String, String> {
        private static final long serialVersionUID = 1L;
    }

    /** The latest migration that a table names. */
    public Optional<Migration> latest(long table) {
        return latest(isNamedBy(table)).stream()
                .max(Comparator.comparing((Migration one) -> !one.state().isEnded())
                        .thenComparing(Migration::id));
    }

    /** When that migration started, in seconds. */
    Optional<Double> started(long table) {
        return run(this, sql -> sql.select(DSL.field("extract(epoch FROM max(started_at))", Double.class))
                .from(MIGRATIONS)
                .where(isNamedBy(table))
                .fetchOptional(Record1::value1));
    }

    /** A migration of one key goes by the key's table, and one of several keys by any of its tables. */
    private static Condition isNamedBy(long table) {
        return oid("key_table")
                .eq(table)
                .or(ID.in(DSL.select(MIGRATION)
                        .from(MEMBERS)
                        .groupBy(MIGRATION)
                        .having(
                                DSL.condition(DSL.boolOr(oid("relation").eq(table))),
                                DSL.count()
                                        .filterWhere(text("role").eq(Member.Role.KEY.name()))
                                        .gt(1))));
    }

    /** A migration as it is now. Its table may have been replaced since. */
    public Migration again(Migration migration) {
        return latest(ID.eq(migration.id())).stream().findFirst().orElse(migration);
    }

    /** The latest migration of each table that still exists. */
    public List<Migration> latest() {
        return latest(DSL.noCondition());
    }

    /** Those that have not ended, and none of whose keys has its table any more. Each has the name that its first had last. */
    public List<Migration> abandoned() {
        Field<String> name = DSL.field(DSL.select(text("relation_name"))
                .from(MEMBERS)
                .where(isKeyOfMigration())
                .orderBy(number("position"))
                .limit(1));
        return read(oid("key_table"), name, keyTable().isNull().and(isUnfinished()));
    }

    private List<Migration> latest(Condition which) {
        Field<String> name = DSL.field(
                "(SELECT format('%s.%I', relnamespace::regnamespace, relname) FROM pg_class WHERE oid = {0}::oid)",
                String.class, keyTable());
        return read(
                keyTable(),
                name,
                which.and(name.isNotNull())
                        .and(ID.in(DSL.select(DSL.max(ID)).from(MIGRATIONS).groupBy(text("key_table")))));
    }

    /** The table of the first key. If that was dropped, a migration that has more keys goes on under the next. */
    private static Field<Long> keyTable() {
        return DSL.coalesce(
                DSL.field("(SELECT oid::bigint FROM pg_class WHERE oid = key_table)", Long.class),
                DSL.field(DSL.select(oid("relation"))
                        .from(MEMBERS)
                        .where(isKeyOfMigration(), isUnfinished())
                        .and("EXISTS (SELECT FROM pg_class WHERE oid = relation)")
                        .orderBy(number("position"))
                        .limit(1)));
    }

    private static Condition isKeyOfMigration() {
        return MIGRATION.eq(ID).and(text("role").eq(Member.Role.KEY.name()));
    }

    private static Condition isUnfinished() {
        return STATE.notIn(State.DONE.name(), State.ABORTED.name());
    }

    private List<Migration> read(Field<Long> table, Field<String> name, Condition which) {
        return run(this, sql -> sql.select(ID, table, name, STATE, SPEC, ORIGIN, ORIGINALS, UPDATED_AT)
                .from(MIGRATIONS)
                .where(which)
                .orderBy(ID)
                .fetch(row -> new Migration(
                        row.value1(),
                        row.value2(),
                        row.value3(),
                        State.valueOf(row.value4()),
                        Json.read(row.value5().data(), StoredSpec.class).on(row.value3()),
                        row.value6().data(),
                        Map.copyOf(Json.read(row.value7().data(), Texts.class)),
                        row.value8().toInstant())));
    }

    public Migration start(long table, Spec spec, Object origin, List<Member> members) {
        session.inTransaction(() -> run(this, sql -> {
            long id = sql.insertInto(MIGRATIONS)
                    .set(number("key_table"), asOid(table))
                    .set(STATE, State.STARTED.name())
                    .set(SPEC, jsonOf(StoredSpec.of(spec)))
                    .set(ORIGIN, jsonOf(origin))
                    .returningResult(ID)
                    .fetchSingle()
                    .value1();
            sql.insertInto(CONTROLS).set(MIGRATION, id).execute();
            session.execute(membersSql(id, members));
            return id;
        }));
        return latest(table).orElseThrow();
    }

    public void saveSpec(long migration, Spec spec) {
        run(this, sql -> sql.update(MIGRATIONS)
                .set(SPEC, jsonOf(StoredSpec.of(spec)))
                .where(ID.eq(migration))
                .execute());
    }

    public String stateSql(long migration, State state) {
        return text(
                this,
                DSL.update(MIGRATIONS)
                        .set(STATE, state.name())
                        .set(UPDATED_AT, DSL.currentOffsetDateTime())
                        .where(ID.eq(migration)));
    }

    public String originalsSql(long migration, Map<String, String> originals) {
        return text(
                this, DSL.update(MIGRATIONS).set(ORIGINALS, jsonOf(originals)).where(ID.eq(migration)));
    }

    public List<Member> members(long migration) {
        return run(this, sql -> sql.select(
                        text("role"),
                        oid("relation"),
                        oid("relation_oid"),
                        text("relation_name"),
                        text("name"),
                        number("number"),
                        text("detail"))
                .from(MEMBERS)
                .where(MIGRATION.eq(migration))
                .orderBy(number("position"))
                .fetch(row -> new Member(
                        Member.Role.valueOf(row.value1()),
                        row.value2(),
                        row.value3(),
                        row.value4(),
                        row.value5(),
                        row.value6().intValue(),
                        row.value7())));
    }

    /**
     * Statements that have every record follow its table to the one that has taken its place.
     *
     * @param moved a FROM item with the columns {@code was} and {@code now}
     */
    public static List<String> followSql(String schema, String moved, boolean newKeyLive) {
        return List.of(
                "UPDATE " + Sql.name(schema, "migration") + " SET key_table = now FROM " + moved
                        + " WHERE key_table = was",
                """
  UPDATE %1$s m SET relation = now, relation_oid = now, number = a.attnum,
    detail = CASE role WHEN 'TWIN' THEN jsonb_set(jsonb_set(detail::jsonb, '{%3$s,number}', to_jsonb(a.attnum)), '{%4$s,number}', '0')::text ELSE detail END
  FROM %2$s, pg_attribute a WHERE m.relation = was AND a.attrelid = now AND a.attname = m.name""".formatted(
                        Sql.name(schema, "member"), moved, newKeyLive ? "fresh" : "old", newKeyLive ? "old" : "fresh"));
    }

    /** Replaces all of a migration's members. */
    public List<String> membersSql(long migration, List<Member> members) {
        List<String> statements =
                new ArrayList<>(List.of(text(this, DSL.deleteFrom(MEMBERS).where(MIGRATION.eq(migration)))));
        for (Member member : members) {
            statements.add(text(
                    this,
                    DSL.insertInto(MEMBERS)
                            .set(MIGRATION, migration)
                            .set(number("position"), (long) statements.size())
                            .set(text("role"), member.role().name())
                            .set(number("relation"), asOid(member.table()))
                            .set(number("relation_oid"), asOid(member.seenAs()))
                            .set(text("relation_name"), member.tableName())
                            .set(text("name"), member.name())
                            .set(number("number"), (long) member.number())
                            .set(text("detail"), member.detail())));
        }
        return statements;
    }
}
