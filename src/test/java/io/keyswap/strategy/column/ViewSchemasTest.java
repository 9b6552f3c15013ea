package io.keyswap.strategy.column;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Outcome;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewSchemasTest extends MigrationTest {
    private static final String SCHEMA = """
            create table teams (id %1$s primary key, name text not null unique, score int not null default 0);
            create table players (team_id %2$s references teams, name text primary key, team_name text);
            create index on players (team_id);
            create view active as select id, name from teams where score >= 0;
            create view sizes as select t.id, t.name, count(p.name) as size from teams t left join players p on p.team_id = t.id group by t.id;
            create materialized view league as select id, name from active;
            create view big as select id, name from sizes where size > 0;
            insert into teams (name) select 't' || n from generate_series(1, 500) n;
            insert into players select id, 'p' || name, name from teams;
            refresh materialized view league;
            """;

    private static final Spec WIDENING =
            Spec.table("teams").to("bigint").oldSchema("v1").newSchema("v2");

    /** An application of one version: server-prepared statements in transactions, and keys bound by their type. */
    private final class Client implements AutoCloseable {
        private final Connection connection = database.dataSource().getConnection();
        private final String schema;
        private final String keyType;
        private int round;

        Client(String schema, String keyType) throws SQLException {
            this.schema = schema;
            this.keyType = keyType;
            connection.unwrap(org.postgresql.PGConnection.class).setPrepareThreshold(1);
            try (Statement statement = connection.createStatement()) {
                statement.execute("set search_path = " + schema + ", public; set enable_seqscan = off");
            }
            connection.setAutoCommit(false);
        }

        void work() throws SQLException {
            String name = schema + " " + round++;
            Object key = first("insert into teams (name) values (?) returning *", name);
            first("insert into players values (?, ?, ?) returning team_id", key, name, name);
            assertThat(first(
                            "insert into teams values (?, ?) on conflict (id) do update set score = teams.score + 1 returning score",
                            key,
                            name))
                    .isEqualTo(1);
            first(
                    "update players set team_id = ?, team_name = ? where name = ? returning *",
                    key,
                    name,
                    "pt" + (round + keyType.length() * 20));
            assertThat(first("select * from teams where id = ?", key)).isEqualTo(key);
            assertThat(first("select pg_typeof(id)::text from active where id = ?", key))
                    .isEqualTo(keyType);
            assertThat(first("select name from big where id = ?", key)).isEqualTo(name);
            assertThat(first("select t.name from league l join teams t using (id) where l.name = ?", "t9"))
                    .isEqualTo("t9");
            for (String lookup : List.of("teams where id", "players where team_id", "active where id")) {
                assertThat(first("explain (format json) select * from " + lookup + " = ?", key)
                                .toString())
                        .contains("Index Cond");
            }
            connection.commit();
        }

        private Object first(String sql, Object... values) throws SQLException {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
                for (int position = 0; position < values.length; position++) {
                    statement.setObject(position + 1, values[position]);
                }
                try (ResultSet rows = statement.executeQuery()) {
                    assertThat(rows.next()).as(sql).isTrue();
                    return rows.getObject(1);
                }
            }
        }

        @Override
        public void close() throws SQLException {
            connection.close();
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            quoteCharacter = '"',
            value = {
                "int generated by default as identity; integer; bigint; ; ",
                "text default 'tm_' || gen_random_uuid(); text; uuid; tm_; ",
                "serial; integer; uuid; ; uuid7"
            })
    void bothVersionsWorkThroughout(
            String key, String oldType, String newType, @Nullable String prefix, @Nullable String format)
            throws SQLException {
        database.execute(SCHEMA.formatted(key, oldType));
        Spec typed = WIDENING.to(newType);
        Spec spec = prefix != null ? typed.stripPrefix(prefix) : format != null ? typed.generate(format) : typed;
        try (Client old = new Client("v1", oldType);
                Client fresh = new Client("v2", newType)) {
            old.work();
            keyswap.run(spec, Stage.PREPARE);
            old.work();
            keyswap.run(spec, Stage.VERIFY);
            for (Function<String, Outcome> command : List.<Function<String, Outcome>>of(
                    keyswap::rollback, keyswap::cutover, keyswap::rollback, keyswap::cutover)) {
                command.apply("teams");
                old.work();
                fresh.work();
                for (String schema : List.of("v1", "v2")) {
                    assertThat(database.column(
                                    "select p.name from %1$s.players p left join %1$s.teams t on t.id = team_id where t.name is distinct from team_name"
                                            .formatted(schema)))
                            .isEmpty();
                }
            }
            assertThat(keyswap.verify("teams").inStep()).isTrue();
            assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.finish("teams", Finish.PLAIN))
                    .hasMessageContaining("--old-schema-unused");
            keyswap.finish("teams", new Finish(null, true));
            fresh.work();
        }
        assertThat(database.value("select to_regnamespace('v1')")).isNull();
    }

    @Test
    void abortKeepsTheOldSchemaWorking() throws SQLException {
        database.execute(SCHEMA.formatted("serial", "int"));
        try (Client old = new Client("v1", "integer")) {
            Outcome ready = keyswap.run(WIDENING, Stage.CUTOVER);
            assertThat(Objects.requireNonNull(ready.status()).clientSettings())
                    .contains(
                            "Old key, JDBC: currentSchema=v1,public",
                            "New key, libpq: PGOPTIONS='-c search_path=v2,public'");
            keyswap.rollback("teams");
            old.work();
            assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.abort("teams"))
                    .hasMessageContaining("--new-schema-unused");
            keyswap.abort("teams", true);
            old.work();
        }
        assertThat(database.value("select to_regnamespace('v2')")).isNull();
    }

    @ParameterizedTest
    @CsvSource({"v1, CUTOVER", "v2, VERIFY"})
    void namesWhatAClientCreatedInTheSchemaBeforeDroppingAnything(String schema, Stage until) {
        database.execute(SCHEMA.formatted("serial", "int"));
        keyswap.run(WIDENING, until);
        database.execute("set search_path = " + schema + ", public;" + """
                create table "Coaches" (id serial primary key, day date) partition by range (id);
                create table first_coaches partition of "Coaches" default;
                create statistics coach_days on id, day from first_coaches;
                create type mood as enum ('calm');
                create function twice(int) returns int language sql as 'select 2 * $1'""");
        Runnable end = schema.equals("v1")
                ? () -> keyswap.finish("teams", new Finish(null, true))
                : () -> keyswap.abort("teams", true);
        Set<String> before = database.fingerprint();

        String refusal = assertEnds(KeyswapException.Kind.REFUSED, end::run)
                .hasMessageContaining("holds the table " + schema + ".\"Coaches\"")
                .actual()
                .getMessage();

        assertThat(database.fingerprint()).isEqualTo(before);
        List<String> moves = Pattern.compile("ALTER .*;")
                .matcher(refusal)
                .results()
                .map(MatchResult::group)
                .toList();
        assertThat(moves).hasSize(5).allSatisfy(database::execute);
        end.run();
        assertThat(database.value("select to_regnamespace('" + schema + "')")).isNull();
    }

    @Test
    void theNewSchemaHasItsDefaultBeforeTheTableDoes() {
        database.execute("create table teams (id int primary key, name text)");
        keyswap.run(WIDENING.to("uuid").generate("uuid4"), Stage.VERIFY);
        database.execute("insert into v2.teams (name) values ('new')");
        assertThat(database.value("select id || ' ' || pg_typeof(newid) from teams where newid is not null"))
                .isEqualTo("-1 uuid");
    }

    @Test
    void grantsNoMoreThanTheTable() {
        database.execute(SCHEMA.formatted("serial", "int") + """
                grant select on teams to app_reader;
                alter table teams enable row level security;
                create policy few on teams using (name = 't1');
                alter default privileges grant all on tables to app_reader;
                """);
        if (database.majorVersion() < 15) {
            assertEnds(KeyswapException.Kind.REFUSED, () -> keyswap.run(WIDENING, Stage.VERIFY))
                    .hasMessageContaining("public.teams has row security");
            return;
        }
        keyswap.run(WIDENING, Stage.CUTOVER);
        for (String schema : List.of("v1", "v2")) {
            database.executeAsSuperuser(
                    "set role app_reader; do $$ begin assert (select count(*) from " + schema + ".teams) = 1; end $$");
            for (String statement : List.of(
                    "select from %s.players",
                    "delete from %s.teams", "select from %s.active", "select from %s.league")) {
                assertThatThrownBy(() ->
                                database.executeAsSuperuser("set role app_reader; " + statement.formatted(schema)))
                        .hasMessageContaining("permission denied");
            }
        }
    }
}
