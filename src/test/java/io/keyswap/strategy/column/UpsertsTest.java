package io.keyswap.strategy.column;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.keyswap.db.Session;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.MigrationTest;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The other side's unique index is no arbiter of ON CONFLICT, and must fail no upsert. */
class UpsertsTest extends MigrationTest {
    private static final Spec WIDEN = Spec.table("users").to("bigint");
    private static final String SCHEMA = """
            create table users (id serial primary key);
            create table visits (user_id int not null references users, topic text not null, n int not null default 1);
            insert into users default values;
            create sequence tick;
            """;
    private static final String UPSERT =
            "insert into visits (user_id, topic) values (1, '%s') on conflict (user_id, topic) do ";

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "(user_id, topic); public; VERIFY",
                "(user_id, lower(topic)) where n > 0; public; CUTOVER",
                "(user_id, topic); v2; VERIFY"
            })
    void racingUpsertsAllCount(String key, String schema, Stage stage) {
        database.execute(SCHEMA + "create unique index on visits " + key);
        keyswap.run(schema.equals("public") ? WIDEN : WIDEN.oldSchema("v1").newSchema("v2"), stage);
        String race = """
                do $$ begin for round in 1 .. 1500 loop
                  insert into %s.visits as v (user_id, topic) values (1, nextval('tick') / 4) on conflict %s do update set n = v.n + 1;
                  commit;
                end loop; end $$""".formatted(schema, key);

        Stream.generate(() -> inBackground(race)).limit(4).toList().forEach(CompletableFuture::join);

        assertThat(database.value("select sum(n) from visits")).isEqualTo("6000");
    }

    @Test
    void transactionsThatDidNotWaitForEachOtherStillDoNot() {
        database.execute(SCHEMA
                + "alter table visits add primary key (user_id, topic); insert into visits values (1, 'a'), (1, 'b')");
        keyswap.run(WIDEN, Stage.VERIFY);
        try (Session one = Session.open(database.dataSource());
                Session other = Session.open(database.dataSource())) {
            one.execute("begin; set local statement_timeout = 1500; " + UPSERT.formatted("a") + "nothing");
            other.execute("begin; set local statement_timeout = 1500; " + UPSERT.formatted("b") + "nothing");
            one.execute(UPSERT.formatted("b") + "nothing");
            other.execute(UPSERT.formatted("a") + "nothing; commit");

            one.execute("commit; begin; set local statement_timeout = 1500; delete from visits where topic = 'a'");
            CompletableFuture<Void> waiting = inBackground(UPSERT.formatted("a") + "update set n = visits.n + 1");
            await().until(
                            () -> other.holds(
                                    "exists (select from pg_stat_activity where wait_event = 'transactionid' and datname = current_database())"));
            one.execute(UPSERT.formatted("a") + "nothing; commit");
            waiting.join();
        }

        assertThat(database.column("select topic || n from visits order by 1")).containsExactly("a2", "b1");
    }

    @Test
    void aBulkInsertTakesFewLocks() {
        database.execute(SCHEMA + "alter table visits add primary key (user_id, topic)");
        keyswap.run(WIDEN, Stage.VERIFY);
        try (Session session = Session.open(database.dataSource())) {
            session.execute("begin; insert into visits select 1, generate_series(1, 20000) on conflict do nothing");

            assertThat(session.number(
                            "select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()"))
                    .isEqualTo(33);
        }
    }

    private CompletableFuture<Void> inBackground(String sql) {
        return CompletableFuture.runAsync(() -> database.execute(sql), task -> new Thread(task).start());
    }
}
