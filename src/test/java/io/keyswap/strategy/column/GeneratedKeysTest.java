package io.keyswap.strategy.column;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.keyswap.Keyswap;
import io.keyswap.model.Finding;
import io.keyswap.model.Finish;
import io.keyswap.model.KeyswapException;
import io.keyswap.model.Reference;
import io.keyswap.model.Spec;
import io.keyswap.model.Stage;
import io.keyswap.testing.Journeys;
import io.keyswap.testing.KeyChange;
import io.keyswap.testing.MigrationTest;
import io.keyswap.testing.Relay;
import io.keyswap.testing.Writers;
import java.io.ByteArrayOutputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeneratedKeysTest extends MigrationTest {
    /** Each row names its parent, which is the record that links are checked against. */
    private static final String SCHEMA = """
            create table users (id %s primary key, name text not null unique, boss int references users deferrable initially deferred,
              boss_name text, created_at timestamptz default now(), pinned_post int);
            create table posts (id serial primary key, author int not null references users on update cascade deferrable initially deferred,
              author_name text not null);
            alter table users add foreign key (pinned_post) references posts;
            create index on posts (author);
            insert into users (name, created_at) select 'u' || n, timestamptz '2020-01-01 00:00Z' + n * interval '1 day' from generate_series(1, 300) n;
            update users set boss = 301 - id, boss_name = 'u' || 301 - id;
            insert into posts (author, author_name) select id, name from users, generate_series(1, 2);
            """;

    private static final String REASSIGNED =
            "select tag from parents join assigned using (tag) where newid <> first_key";

    private static final Spec UUID7 = Spec.table("users").to("uuid").generate("uuid7");

    @ParameterizedTest
    @CsvSource({
        "uuid4, uuid, int generated always as identity, [0-9a-f-]{14}4.{21}",
        "uuid5:url, uuid, serial, [0-9a-f-]{14}[45].{21}",
        "base62:8, varchar(8), serial, [0-9A-Za-z]{8}"
    })
    void keepsEveryKeyAndLinkThereAndBack(String format, String type, String oldKey, String shape) {
        database.execute(SCHEMA.formatted(oldKey));
        Set<String> original = database.definitions();
        Spec spec = Spec.table("users").to(type).generate(format);
        keyswap.run(spec, Stage.PREPARE);
        write("a");
        keyswap.run(spec, Stage.VERIFY);
        List<String> assigned = database.column("select name || newid from users");
        write("b");
        keyswap.cutover("users");
        write("c");
        assertThat(keyswap.verify("users").inStep()).isTrue();
        keyswap.rollback("users");
        write("d");
        keyswap.cutover("users");
        assertThat(database.column("select name || id from users")).containsAll(assigned);
        keyswap.rollback("users");
        keyswap.abort("users");
        Journeys.assertSame("after abort", database.definitions(), original);

        keyswap.run(spec, Stage.CUTOVER);
        keyswap.finish("users", Finish.PLAIN);
        write("e");
        assertThat(database.column("select id from users")).hasSize(305).allMatch(id -> id.matches(shape));
        assertThat(
                        database.column(
                                "select proname from pg_proc where pronamespace = 'keyswap'::regnamespace and proname like 'id$%'"))
                .isEmpty();
        assertThat(keyswap.run(spec, Stage.CUTOVER).changed()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "uuid7, uuid",
        "uuid4, uuid",
        "uuid5:oid, uuid",
        "base62:8, text",
        "nanoid:11, text",
        "ulid, text",
        "ksuid, text"
    })
    void goesThereAndBackUnderWritersAndKills(String format, String type) {
        database.execute(KeyChange.UUID7.schema(1000));
        Set<String> original = database.definitions();
        Spec spec = Spec.table(KeyChange.TABLE).to(type).generate(format);
        try (Writers writers = Writers.start(database)) {
            killAt("SKIP LOCKED", 3, doomed -> doomed.run(spec, Stage.CUTOVER));
            database.execute(
                    "create table assigned as select tag, newid as first_key from parents where newid is not null");
            keyswap.run(spec, Stage.VERIFY);
            assertThat(database.column(REASSIGNED)).isEmpty();
            keyswap.run(spec, Stage.CUTOVER);
            writers.awaitCommits(20);
            killAt("RENAME", 1, doomed -> doomed.rollback(KeyChange.TABLE));
            keyswap.rollback(KeyChange.TABLE);
            writers.stopAndCheck();
            // While the new key is live, the writers' own updates may change it.
            assertThat(database.column(REASSIGNED + " and updates = 0")).isEmpty();
            database.execute("drop table assigned");
        }
        assertThat(keyswap.verify(KeyChange.TABLE).inStep()).isTrue();
        keyswap.abort(KeyChange.TABLE);
        Journeys.assertSame("after abort", database.definitions(), original);
    }

    /** Cuts a command off when it sends some SQL for the given time. */
    private void killAt(String sql, int time, Consumer<Keyswap> command) {
        AtomicInteger seen = new AtomicInteger();
        try (Relay relay = Relay.to(database)) {
            relay.decideBy(message ->
                    message.contains(sql) && seen.incrementAndGet() == time ? Relay.Fate.LOST : Relay.Fate.DELIVERED);
            assertEnds(KeyswapException.Kind.FAILED, () -> command.accept(Keyswap.using(relay.dataSource(database))));
        }
    }

    @Test
    void linksSurviveChildrenThatComeFirstAndParentsThatComeBack() throws SQLException {
        database.execute(SCHEMA.formatted("serial")
                + "grant insert on posts to app_reader; grant usage on posts_id_seq to app_reader;");
        keyswap.run(UUID7, Stage.VERIFY);
        String kept = database.value("select newid from users where id = 7");
        database.execute("""
                begin;
                insert into posts (author, author_name) values (1000, 'late');
                insert into users (id, name, boss, boss_name) values (1000, 'late', 1000, 'late');
                delete from users where id = 7;
                insert into users (id, name) values (7, 'u7');
                commit;
                update users set id = 2000, boss = null, boss_name = null, newid = gen_random_uuid() where id = 1000;
                """);
        database.executeAsSuperuser("set role app_reader; insert into posts (author, author_name) values (8, 'u8')");
        try (Connection child = database.dataSource().getConnection();
                Statement statement = child.createStatement()) {
            child.setAutoCommit(false);
            statement.execute("insert into posts (author, author_name) values (3000, 'elsewhere')");
            database.execute("insert into users (id, name) values (3000, 'elsewhere')");
            child.commit();
        }
        assertThat(keyswap.verify("users").inStep()).isTrue();
        keyswap.cutover("users");
        assertThat(database.value("select id from users where name = 'u7'")).isEqualTo(kept);
        database.execute("""
                begin;
                insert into posts (author, author_name) values ('00000000-0000-7000-8000-000000000001', 'later');
                insert into users (id, name) values ('00000000-0000-7000-8000-000000000001', 'later');
                commit;
                """);
        assertLinksHold();
        keyswap.rollback("users");
        assertLinksHold();
    }

    @Test
    void takesTimeFromTheRowAndKeepsTheOldKey() {
        database.execute(SCHEMA.formatted("serial"));
        keyswap.run(UUID7.timeFrom("created_at"), Stage.CUTOVER);
        assertThat(database.value(
                        "select to_timestamp(('x' || left(replace(id::text, '-', ''), 12))::bit(48)::bigint / 1000) = created_at"
                                + " from users where name = 'u10'"))
                .isEqualTo("t");
        keyswap.finish("users", new Finish("legacy_id", false));
        database.execute("insert into users (name) values ('new')");

        ByteArrayOutputStream csv = new ByteArrayOutputStream();
        keyswap.mapping("users", csv);
        assertThat(csv.toString(UTF_8).lines())
                .hasSize(302)
                .startsWith("old_id,new_id")
                .contains(database.value("select '10,' || id from users where name = 'u10'"));
        assertThat(database.column("select indexname from pg_indexes where tablename = 'users'"))
                .containsExactlyInAnyOrder("users_pkey", "users_name_key", "users_legacy_id_key");
        assertThat(database.value("select to_regclass('users_id_seq')")).isNull();
    }

    @Test
    void uuid5CanBeComputedElsewhere() {
        database.execute("create table users (id int primary key); insert into users values (42)");
        keyswap.run(Spec.table("users").to("uuid").generate("uuid5:dns"), Stage.CUTOVER);
        database.execute("insert into users default values");
        assertThat(database.column("select oldid || ' ' || id from users order by oldid desc"))
                .containsExactly("42 7c411b5e-9d3f-50b5-9c28-62096e41c4ed", "-1 b4119dc1-9b26-5b3a-965c-3353a2b5feff");
    }

    @Test
    void reportsOrphansAndCarriesPolymorphicReferences() {
        database.execute(SCHEMA.formatted("serial") + """
                create table visits (visitor bigint, name text);
                insert into visits values (5, 'u5'), (999, 'gone'), (999, 'gone'), (null, 'anonymous');
                create table comments (owner_type text, owner_id text, name text);
                insert into comments values ('User', '5', 'u5'), ('Post', '5', 'post'), ('Post', 'x', 'odd');
                """);
        Spec spec = UUID7.reference(new Reference("visits.visitor", null))
                .reference(new Reference("comments.owner_id", "owner_type = 'User'"));
        assertThat(keyswap.plan(spec).findings())
                .filteredOn(finding -> finding.code().equals("orphans"))
                .singleElement()
                .satisfies(finding -> assertThat(finding.evidence()).containsExactly("999", "999"));
        keyswap.run(spec, Stage.CUTOVER);
        database.execute(
                "insert into comments (owner_type, owner_id, name) select 'User', id, name from users where name = 'u6'");

        assertThat(database.column("select v.name || ' ' || (visitor is not null) || ' ' || coalesce(u.name, '-')"
                        + " from visits v left join users u on u.id = visitor"))
                .containsExactlyInAnyOrder("u5 true u5", "gone true -", "gone true -", "anonymous false -");
        assertThat(
                        database.column(
                                "select c.name || ' ' || coalesce(u.name, owner_id) from comments c left join users u on u.id::text = owner_id"))
                .containsExactlyInAnyOrder("u5 u5", "u6 u6", "post 5", "odd x");
        keyswap.rollback("users");
        keyswap.abort("users");
        assertThat(database.column("select owner_id from comments")).containsExactlyInAnyOrder("5", "5", "6", "x");
        assertThat(database.column("select visitor from visits")).containsExactlyInAnyOrder("5", "999", "999", null);
    }

    @Test
    void stripsThePrefixOnlyInTheRowsOfAPolymorphicReferenceThatHoldThisKey() {
        database.execute("""
                create table users (id text primary key);
                create table comments (kind text, owner_id text);
                insert into users values ('usr_A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11');
                insert into comments select 'user', id from users union all values ('post', 'pst_1');
                """);
        keyswap.run(
                Spec.table("users")
                        .to("uuid")
                        .stripPrefix("usr_")
                        .reference(new Reference("comments.owner_id", "kind = 'user'")),
                Stage.CUTOVER);
        keyswap.finish("users", Finish.PLAIN);
        assertThat(database.column("select owner_id from comments"))
                .containsExactlyInAnyOrder("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "pst_1");
    }

    @Test
    void refusesAPolymorphicColumnThatCannotHoldBothKinds() {
        database.execute(SCHEMA.formatted("serial") + "create table comments (owner_type text, owner_id int)");
        assertEnds(
                        KeyswapException.Kind.REFUSED,
                        () -> keyswap.run(
                                UUID7.reference(new Reference("comments.owner_id", "owner_type = 'User'")),
                                Stage.VERIFY))
                .hasMessageContaining("public.comments.owner_id is integer, which cannot hold both");
    }

    @Test
    void retriesCollisionsAndFailsClearlyWhenTheFormatRunsOut() {
        database.execute("""
                create table roomy (id serial primary key); insert into roomy select from generate_series(1, 300);
                create table crowded (id serial primary key); insert into crowded select from generate_series(1, 100);
                analyze;
                """);
        keyswap.run(Spec.table("roomy").to("text").generate("base62:2"), Stage.CUTOVER);
        database.execute("insert into roomy select from generate_series(1, 200)");
        assertThat(database.value("select count(distinct id) from roomy")).isEqualTo("500");

        Spec tooShort = Spec.table("crowded").to("text").generate("base62:1");
        assertThat(keyswap.plan(tooShort).findings()).extracting(Finding::code).contains("short-format");
        assertEnds(KeyswapException.Kind.FAILED, () -> keyswap.run(tooShort, Stage.VERIFY))
                .hasMessageContainingAll("collided", "10 retries", "longer format");
        keyswap.abort("crowded");
        assertThat(database.value("select count(*) from crowded")).isEqualTo("100");
    }

    private void write(String round) {
        database.execute("""
                insert into users (name, boss, boss_name) select '%1$s', id, name from users where name = 'u3';
                insert into posts (author, author_name) select id, name from users where name in ('%1$s', 'u4');
                update posts set author = u.id, author_name = u.name from users u where u.name = '%1$s' and posts.id %% 50 = ascii('%1$s') %% 50;
                update users set created_at = now() where name like 'u1%%';
                """.formatted(round));
        assertLinksHold();
    }

    private void assertLinksHold() {
        assertThat(database.column("""
                        select author_name from posts left join users on users.id = author where name is distinct from author_name
                        union all
                        select u.name from users u left join users b on b.id = u.boss where b.name is distinct from u.boss_name""")).isEmpty();
    }
}
